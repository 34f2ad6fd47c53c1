"""One baseline alone. Here an exact value is required, so the default budget is larger."""

from efxverify.baselines.mms import maximin_shares
from efxverify.baselines.nash import nash_optimum
from efxverify.certificate.dossier import Dossier
from efxverify.model.instance import Instance
from efxverify.result import Result
from efxverify.settings import Settings

_TIME_PART = 0.8  # The rest is for the checker.
_WORK_FACTOR = 3


def mms(instance: Instance, settings: Settings) -> Result:
    shares = maximin_shares(instance, settings, settings.budget(_TIME_PART, _WORK_FACTOR))
    return Dossier("mms", instance, settings, shares=shares).seal()


def nash(instance: Instance, settings: Settings) -> Result:
    optimum = nash_optimum(instance, settings, settings.budget(_TIME_PART, _WORK_FACTOR))
    return Dossier("nash", instance, settings, nash=optimum).seal()
