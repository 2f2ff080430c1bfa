"""Takes a step of any kind."""

import traceback
from typing import assert_never

from django.utils import translation

from compatibility import steps
from compatibility.answers import Answer
from compatibility.driving import commands, database, library
from compatibility.driving.site import Site


class Driver:
    def __init__(self, names: dict[str, str]) -> None:
        self.names, self.site = names, Site(names)

    def take(self, step: steps.Step) -> Answer:
        try:
            return self._take(step)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            return Answer(f"crash: {error!r} in {place.name}")
        finally:
            # A request leaves its language active, and a command would never find it so.
            translation.deactivate()

    def _take(self, step: steps.Step) -> Answer:
        match step:
            case steps.Command():
                return commands.run_command(step, self.names)
            case steps.ServeDemo():
                return commands.serve_demo()
            case steps.Get():
                return self.site.get(step)
            case steps.Post():
                return self.site.post(step)
            case steps.SaveRelease():
                return self.site.save_release(step)
            case steps.Call():
                return library.call(step)
            case steps.Signatures():
                return library.signatures()
            case steps.Query():
                return database.query(step.sql)
            case steps.EmptyDatabase():
                database.empty()
                self.site.sessions.clear()
                return Answer("returned")
            case _:
                assert_never(step)

    def require(self, step: steps.Step) -> Answer:
        """For a step that all the others rest on."""
        answer = self.take(step)
        if answer.status not in ("exit 0", "HTTP 200"):
            raise SystemExit("\n".join([f"{step}: {answer.status}", *answer.messages]))
        return answer
