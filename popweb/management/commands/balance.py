"""`popweb balance`."""

from popweb.growth.balance import compute_balance
from popweb.growth.forms import BalanceForm
from popweb.management.listings import ListingCommand


class Command(ListingCommand):
    help = "Expected against counted population between two dates, from births, deaths and migration."
    form_class = BalanceForm
    compute = staticmethod(compute_balance)
