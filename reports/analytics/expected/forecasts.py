"""An episode's forecast: made once from the stored model, then kept. Needs no NumPy."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from clinic import audit
from clinic.database.selects import Select
from clinic.errors import Refusal
from clinic.models import Membership
from questionnaires.instruments import Instrument
from questionnaires.models import Plan
from reports.analytics.expected.facts import Case, cases
from reports.analytics.expected.models import FittedModel, Forecast, fitted_model
from reports.analytics.expected.reasons import main_reasons
from reports.analytics.scales import places_for
from reports.clinimetrics.prediction import BASELINE, Model

# A smaller effect, as a share of the scale, is not given as a reason.
LEAST_REASON = 0.01

_OF_PLAN = Select(Forecast, where="plan_id = %s")


def forecast_of(plan: Plan) -> tuple[Forecast | None, FittedModel | None]:
    """The forecast, made now if need be; or else the model, which says what history is lacking.

    Onset and conditions are often entered after the first form, so the forecast follows them
    until there is a second score. After that only a new or corrected baseline changes it.
    """
    if plan.baseline_on is None:
        return None, None
    kept = stored_forecast(plan)
    if not plan.is_open or plan.is_dormant or (kept and plan.change is not None):
        return kept, None
    fitted = None if kept else fitted_model(plan.clinic_id, plan.definition)
    if not kept and not (fitted and fitted.numbers):
        return None, fitted
    case = next(cases(plan.clinic_id, _with_baseline(plan)), None)
    if case is None or (kept and kept.facts == case.facts):
        return kept, None
    fitted = fitted or fitted_model(plan.clinic_id, plan.definition)
    if not (fitted and fitted.numbers):
        return kept, None
    forecast = _forecast(fitted, Model.from_numbers(fitted.numbers), case)
    forecast.on_patient_page = bool(kept and kept.on_patient_page)
    # One statement, since the routine or another page may be making it too.
    fields = [f.name for f in Forecast._meta.fields if f.name not in ("id", "plan")]
    Forecast.objects.bulk_create(
        [forecast], update_conflicts=True, unique_fields=["plan"], update_fields=fields
    )
    return forecast, None


def stored_forecast(plan: Plan) -> Forecast | None:
    found = _OF_PLAN.first(plan.pk)
    return found if found and found.starts_from(plan) else None


def make_missing_forecasts(fitted: FittedModel, plans: QuerySet[Plan]) -> None:
    """For open episodes whose page nobody has opened since the baseline."""
    lacking = plans.filter(is_open=True, is_dormant=False, baseline_on__isnull=False, forecast=None)
    if fitted.numbers and lacking.exists():
        model = Model.from_numbers(fitted.numbers)
        made = [_forecast(fitted, model, case) for case in cases(fitted.clinic_id, lacking)]
        Forecast.objects.bulk_create(made, batch_size=500, ignore_conflicts=True)


def expected_goal(plan: Plan, forecast: Forecast | None = None) -> float | None:
    """The expected score, if it is better than both the baseline and the latest score."""
    forecast = forecast or stored_forecast(plan)
    if forecast is None or plan.latest_score is None or not plan.is_open:
        return None
    scores, direction = (forecast.baseline_score, plan.latest_score), plan.definition.direction
    is_ahead = all((forecast.expected - score) * direction > 0 for score in scores)
    return forecast.expected if is_ahead else None


def shared_with_patient(plan: Plan) -> Forecast | None:
    """The forecast, only if the therapist chose to put it on the patient's page."""
    forecast = stored_forecast(plan)
    return forecast_of(plan)[0] if forecast and forecast.on_patient_page else None


@transaction.atomic
def share_with_patient(actor: Membership, plan: Plan, shared: bool) -> None:
    """A new baseline brings a new forecast, which is off the page until it is chosen again."""
    if (forecast := stored_forecast(plan)) is None:
        raise Refusal(_("This questionnaire has no forecast from its present baseline."))
    forecast.on_patient_page = shared
    forecast.save(update_fields=["on_patient_page"])
    action = "forecast.share" if shared else "forecast.withhold"
    audit.record(actor.clinic, actor, action, plan, patient=plan.episode.patient)


def _with_baseline(plan: Plan) -> QuerySet[Plan]:
    return Plan.objects.filter(pk=plan.pk, baseline_on__isnull=False)


def _forecast(fitted: FittedModel, model: Model, case: Case) -> Forecast:
    instrument, found = fitted.definition, model.predict(case.facts)
    least = LEAST_REASON * (model.highest - model.lowest)
    reasons = [
        (label, round(points, places_for(instrument) + 1))
        for label, points in main_reasons(case.facts, found.effects, least)
    ]
    return Forecast(
        plan_id=case.plan_id,
        baseline_on=case.baseline_on,
        baseline_score=case.facts[BASELINE],  # type: ignore[misc]
        facts=case.facts,
        expected=_rounded(instrument, found.expected),
        low=_rounded(instrument, found.low),
        high=_rounded(instrument, found.high),
        chance=found.chance if case.room_to_improve else None,
        reasons=reasons,
        past_episodes=fitted.episodes,
        is_baseline_only=fitted.is_baseline_only,
    )


def _rounded(instrument: Instrument, score: float) -> float:
    low, high = instrument.range
    return min(high, max(low, round(score, places_for(instrument)) + 0.0))
