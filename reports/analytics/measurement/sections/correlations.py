"""Convergent and divergent validity: agreement with like measures, and not with unlike ones."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from reports.analytics.measurement.published import comparators
from reports.analytics.measurement.sample import Sample
from reports.analytics.measurement.section import Section, enough, grade, with_interval
from reports.clinimetrics import CannotCompute
from reports.clinimetrics.validity import pearson

# Where "moderately" begins in `strength`.
AGREES = 0.51


def correlations_section(sample: Sample) -> Section:
    method = _(
        "Pearson's r on the first day that an episode has both scores. A typed or imported total "
        "counts like any other. Convergent measures should agree, and divergent ones should not."
    )
    section = Section(sample, _("Convergent and divergent validity"), method)
    kinds, lacking = comparators(sample.instrument), []
    with_others = [each for each in sample.series if each.others]
    for key, (name, direction) in sample.measures.items():
        asked = (each for each in with_others if key in each.others)
        pairs = [pair for each in asked if (pair := each.same_day(key))]
        if pairs:
            link = _("A better score on one goes with a better on the other")
            _correlation(
                section, key, name, pairs, link, direction * sample.instrument.direction, kinds
            )
        elif paper := section.published.get(f"pearson_{key}"):
            lacking.append(f"{name} ({paper.value})")
    for key, name, link in (
        ("age", _("age"), _("Greater age goes with a worse score")),
        ("duration", _("time since onset"), _("A longer problem goes with a worse score")),
    ):
        if key in kinds:
            facts = [(each.baseline, getattr(each, key)) for each in sample.with_baseline]
            _correlation(section, key, name, facts, link, -sample.instrument.direction, kinds)

    if not section.content["rows"]:
        with section.attempt(_("Pearson r with another instrument")):
            raise CannotCompute(_("No episode has another instrument's score on the same day."))
    if lacking:
        section.content["more"] = _(
            "The papers also give r for these: %s. To compare yours, ask one on the same day, or "
            "type or import its total."
        ) % ", ".join(lacking)
    return section


def _correlation(
    section: Section,
    key: str,
    name: str,
    pairs: Iterable[tuple[float | None, float | None]],
    link: str,
    sign: int,
    kinds: dict[str, str],
) -> None:
    """`link` describes a correlation that has this `sign`."""
    kind = kinds.get(key, "")
    label = {
        "convergent": _("Convergent: Pearson r with %s"),
        "divergent": _("Divergent: Pearson r with %s"),
    }.get(kind, _("Pearson r with %s")) % name
    with section.attempt(label, f"pearson_{key}"):
        found = pearson(*enough(pairs, _("episodes with both")).T)
        agreement = round(found.r * sign, 2)
        meaning = strength(agreement) % link
        if agreement <= -0.31:
            meaning = _("%s: no, the opposite holds. Check how each was scored.") % link
        elif kind == "convergent" and agreement < AGREES:
            meaning += " " + _("That is less than like measures should.")
        elif kind == "divergent" and agreement >= AGREES:
            meaning += " " + _("That is more than unlike measures should.")
        section.add(label, with_interval(found.r, found.ci95), found.n, meaning, f"pearson_{key}")


def strength(r: float) -> str:
    # The bands that Duruöz 2013 uses.
    return grade(
        r,
        _("%s: hardly or not at all."),
        (0.31, _("%s, weakly.")),
        (AGREES, _("%s, moderately.")),
        (0.71, _("%s, strongly.")),
    )
