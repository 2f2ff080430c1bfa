"""The words of registers, which only hint at what a column holds.

They are English, Spanish, Portuguese, French, German, Italian, Dutch and Nordic. Several of those join
words together, so a stem of five letters or more is also found inside a word.
"""

import re
from functools import lru_cache

from methods.core.text import fold


class Words:
    """`whole` must be a word by itself, and each of `stems` must begin one or, if it is long, lie in one."""

    def __init__(self, whole: str, stems: str = "") -> None:
        parts = [rf"\b{word}\b" for word in whole.split()]
        parts += [stem if len(stem) > 4 else rf"\b{stem}" for stem in stems.split()]
        self._pattern = re.compile("|".join(parts))

    def are_in(self, text: str) -> bool:
        return bool(self._pattern.search(spaced(text)))

    def removed_from(self, text: str) -> str:
        return " ".join(word for word in spaced(text).split() if not self._pattern.search(word))


@lru_cache(maxsize=4096)
def spaced(text: str) -> str:
    """Folded words: "COM_AV" gives "com av", "oldCode2" gives "old code 2", and "Be- völ" gives "bevol"."""
    text = re.sub(r"(?<=[^\W\d])- (?=[a-zäöü])", "", text[:300])
    text = fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", text)).replace("ø", "o").replace("æ", "ae")
    return " ".join(re.findall(r"[^\W\d_]+|[0-9]+|%", text))


OLD = Words(
    "old from before former prev previous source src origin av avant alt alte alter altes von vor vorher "
    "antes desde origen origem prima da ante fra fran gl oud oude ennen",
    "oldc predecess ancien anterior antig viej bisherig fruher vorgang ehemalig abgebend vecchi precedent "
    "origin cedent soppress gammel gammal gaml tidliger tidigar vanha entinen lakkau",
)
NEW = Words(
    "new to after next target dest current ap apres neu neue neuer neues nach nachher despues hacia para "
    "novo nova depois dopo post ny nye nytt nya til till efter etter uusi uuden naar",
    "newc success sucess sucesor nouve nuev nuov destin posterior actual actuel atual attual nachfolg "
    "aufnehmend ziel nieuw nykyi vastaanot result associat receiv recept",
)
CODE = Words(
    "id nr no ags ars key cd cve com insee istat bfs ine ibge",
    "cod kod kode koodi clave number numer nummer schlussel kennziffer tunnus",
)
NAME = Words("nom nm", "name nombre nome navn namn nimi naam libell denomin bezeichnung label")
DATE = Words(
    "year ano anio annee anno jahr ar aar vuosi pvm",
    "dat datum fecha paiva effect wirksam vigen decorrenza ikraft gyldig giltig gultig valid voimaan",
)
EFFECT = Words("eff", "effect effet efect efeito wirksam vigen vigor decorrenza ikraft voimaan force")
START = Words("", "admis admit aufnahme start begin debut inscri inicio inizio iscriz alta alku open")
END = Words(
    "end to until last fin bis til till tom hasta ate fim fine",
    "abol aufheb ende expir termin cessaz extinc baja slut loppu",
)
KIND = Words(
    "mod mode art", "kind typ tipo event evenem change cambio alterac variaz anderung endring andring "
    "mutation motif motivo reason grund muutos nature",
)  # fmt: skip
UNIT = Words(
    "art", r"sart\b typ tipo level nivel niveau niva livello ebene taso unit einheit categor kategor entry"
)
SHARE = Words(
    "% pct", "share weight ratio factor faktor proporti proporc proporz anteil umsteig gewicht andel osuus "
    "quota cuota peso poids part fraction fracc percent porcent pourcent prozent prosent procent coef",
)  # fmt: skip
PEOPLE = Words(
    "pop pob hab ew",
    "popul poblac popol people person pessoa inhabit habitant abitant resident bevolk einwohn befolk "
    "folke innbygg indbygg invanar vaesto asuka inwoner",
)
#: What else a key may be in proportion to.
NOT_PEOPLE = Words(
    "area land km ha areal yta jobs job",
    "flache superfic surface territor pinta employ emplo emple empreg beschaftig addett occupat ocupad "
    "sysselsat arbeit arbets arbejd tyopaik household dwelling hogar vivienda domicil logement menage "
    "haushalt wohnung",
)
#: Kinds of change after which the old area goes on.
GOES_ON = Words(
    "part",
    "segreg secession detach transfer traspaso trasfer desmembr emancip partial parcial partiel parzial "
    "teilausgl ausglied abspalt abtrenn umglied distacc scorpor cession cessione utskil udskil utbryt "
    "grensejust overfor osaliitos exchange echange",
)
#: Kinds of change after which it ends.
ENDS = Words(
    "",
    "merg amalgam fusi fusao anex annex absor incorpor aggreg abol dissol disol extin supres suppress "
    "soppress estin zusammen eingemeind auflos sammen samman liitos recod renum",
)
#: Kinds of change that may be either.
DIVIDES = Words("", "split divis scis escis cisao teilung deling delning jako creat creac criac")
