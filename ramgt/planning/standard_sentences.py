"""The plan for a whole standard as sentences and tables. It computes no statistic."""

from dataclasses import dataclass

from ramgt import numbers
from ramgt.planning.endpoint_power import LOW_UP_TO, Skin
from ramgt.planning.sample_size import Plan, Request
from ramgt.planning.whole_standard import MOST_SIMULATED, WholeStandard, out_of_reach
from ramgt.report.table import Table
from ramgt.simulation.tables import short
from ramgt.study.standards import Standard


@dataclass(frozen=True)
class StandardWords:
    request: Request
    whole: WholeStandard
    standard: Standard
    skin: Skin

    @classmethod
    def of(cls, plan: Plan) -> "StandardWords | None":
        request, whole = plan.request, plan.whole_standard
        if whole is None or request.standard is None or request.skin is None:
            return None
        return cls(request, whole, request.standard, request.skin)

    @property
    def answer(self) -> str:
        if self.whole.enrolled:
            return f"Enrol {self.whole.enrolled:,} subjects"
        size = (
            "" if out_of_reach(self.whole.endpoints) else f"of up to {MOST_SIMULATED:,} subjects "
        )
        return f"No study {size}reaches the target"

    @property
    def summary(self) -> str:
        chances, endpoints = self.whole.planned or self.whole.supposed, self.whole.endpoints
        said = (
            f"With {chances.subjects:,} analysed and {numbers.count(self.request.pairs, 'pair')} "
            f"each, the chance of meeting all {len(endpoints)} endpoints of {self.standard.name} "
            f"is {self._chance(chances.together)}, if {self._bias}."
        )
        if beyond := out_of_reach(endpoints):
            labels = "; ".join(one.label for one in beyond)
            return f"{said} The supposed true value is not below its bound for: {labels}."
        if min(chances.each) < 0.99:
            hardest = endpoints[chances.each.index(min(chances.each))]
            said += f" The hardest to meet is: {hardest.label}."
        return said

    @property
    def hypotheses(self) -> str:
        return (
            f"The other co-primary endpoints are those of {self.standard.title}, which the table "
            "of endpoints lists. A difference in bias meets its bound if the upper limit of the "
            "two-sided 95% interval for its size does. The study succeeds only if it meets every "
            "endpoint, so no adjustment for multiplicity is needed."
        )

    @property
    def assumptions(self) -> str:
        cohorts = [f"{low}–{high}" for low, high in self.standard.cohorts]
        angles = [f"{numbers.plain(angle)}°" for angle in self.skin.cohort_ita]
        return (
            f"For the endpoints of skin pigment, the calculation assumes that {self._bias}. Bias "
            "is taken to be linear in the individual typology angle (ITA). The Monk Skin Tone "
            f"(MST) cohorts {numbers.listed(cohorts)} are taken to have a mean ITA at the sensor "
            f"site of {numbers.listed(angles)}, each with a standard deviation of "
            f"{numbers.plain(self.skin.ita_sd)}°."
        )

    @property
    def size(self) -> str:
        whole, target = self.whole, numbers.percent(self.request.power)
        aim = f"a chance of {target} of meeting all {len(whole.endpoints)} co-primary endpoints"
        if whole.planned is None:
            return f"{self.answer}, which is {aim}."
        sizes = numbers.listed(f"{size:,}" for size in whole.planned.cohorts)
        return (
            f"It takes {whole.for_power:,} subjects for {aim}. The study will therefore analyse "
            f"{whole.analysed:,} subjects, in cohorts of {sizes}, for a chance of "
            f"{self._chance(whole.planned.together)}."
        )

    @property
    def endpoint_table(self) -> Table:
        columns = {c.subjects: c for c in (self.whole.supposed, self.whole.planned) if c}.values()
        rows = [
            [
                endpoint.label,
                self._measured(numbers.beside(endpoint.true_value, endpoint.bound)),
                self._measured(numbers.plain(endpoint.bound)),
                *(self._chance(column.each[index]) for column in columns),
            ]
            for index, endpoint in enumerate(self.whole.endpoints)
        ]
        rows.append(["All together", "", "", *(self._chance(c.together) for c in columns)])
        header = ["Endpoint", "Supposed", "Bound", *(f"With {c.subjects:,}" for c in columns)]
        sizes = [numbers.listed(f"{size:,}" for size in column.cohorts) for column in columns]
        return Table(
            "endpoints",
            f"The chance of meeting each endpoint of {self.standard.name}, by subjects analysed.",
            header,
            rows,
            note=f"The cohorts, from light to dark, have {' subjects, or '.join(sizes)} subjects.",
            strong_rows=frozenset({len(rows) - 1}),
        )

    @property
    def other_biases_table(self) -> Table:
        others, chances = self.whole.other_biases, self.whole.planned or self.whole.supposed
        return Table(
            "other-biases",
            f"The chance of meeting all endpoints with {chances.subjects:,} subjects, at other "
            "differential biases.",
            [
                "Darkest minus lightest",
                *(self._measured(short(o.differential_bias)) for o in others),
            ],
            [["Chance", *(self._chance(other.together) for other in others)]],
        )

    @property
    def _bias(self) -> str:
        high, low = self.skin.differential_bias, self.skin.differential_bias_low
        if high == low == 0:
            return "skin pigment has no effect on the bias"
        said = "the darkest cohort's bias minus the lightest's is "
        said += self._measured(numbers.plain(high))
        if low == high:
            return said
        lower = self._measured(numbers.plain(low))
        return f"{said} above a reference of {LOW_UP_TO}, and {lower} at or below it"

    def _measured(self, number: str) -> str:
        return numbers.with_unit(number, self.request.unit)

    def _chance(self, chance: float) -> str:
        """In whole percentages, which is as far as the simulation can tell."""
        if not 0.01 <= chance <= 0.99:
            return "over 99%" if chance > 0.99 else "under 1%"
        return numbers.beside(100 * chance, 100 * self.request.power, 0) + "%"
