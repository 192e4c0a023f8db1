package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the output time of each of a target's horizons, and checks that an incidence then covers one horizon. */
final class OutputSteps {
    /** An output time that is submitted, by its position among all output times. A metric has one step without a horizon. */
    record Step(Optional<Horizons.Horizon> horizon, int position) {
        static final Step OF_METRIC = new Step(Optional.empty(), 0);
    }

    private static final double ROUND_OFF_DAYS = 1e-6;

    private OutputSteps() {}

    static List<Step> of(
            SeriesMapper.Mapped mapped, Horizons horizons, Experiment experiment, Collection<String> notes) {
        ScalarNode name = mapped.target().name();
        TimeGrid times = experiment.times();
        Horizons.Horizon first = horizons.all().get(0);
        Horizons.Horizon last = horizons.all().get(horizons.all().size() - 1);
        String fittingTimes =
                "time: {start: " + first.date().minusDays(horizons.unitDays().orElse(1)) + ", end: " + last.date()
                        + ", every: " + horizons.unitDays().orElse(1) + "}";
        SweepCalendar calendar = times.calendar()
                .orElseThrow(() -> name.invalid(
                        "the hub takes " + name.describe() + " by date, and the sweep has no calendar",
                        "start it at a date, as in '" + fittingTimes + "'"));
        boolean isIncidence = isIncidence(mapped.series(), experiment.outputSpec());
        List<Step> steps = new ArrayList<>();
        List<Horizons.Horizon> lacking = new ArrayList<>();
        for (Horizons.Horizon horizon : horizons.all()) {
            int position = positionOf(calendar.timeOf(horizon.date()), times, calendar);
            // An incidence is 0 at the start, which says nothing about the horizon that ends there.
            if (position < 0 || (isIncidence && times.outputs().get(position) == times.start())) {
                lacking.add(horizon);
                continue;
            }
            double days = daysBefore(position, times, calendar);
            int unit = horizons.unitDays().orElse(0);
            if (isIncidence && unit > 0 && Math.abs(days - unit) > ROUND_OFF_DAYS) {
                throw name.invalid(
                        "at " + horizon.describe() + ", the incidence for " + name.describe() + " counts "
                                + NumberText.rounded(days, 6) + (days == 1 ? " day" : " days")
                                + " since the output before, but the hub wants " + unit,
                        "space the outputs one horizon apart, as in '" + fittingTimes + "'");
            }
            steps.add(new Step(Optional.of(horizon), position));
        }
        String noValue = "the sweep has no " + (isIncidence ? "incidence" : "output") + " at ";
        List<Horizons.Horizon> refused = lacking.stream()
                .filter(horizon -> horizon.isRequired() || steps.isEmpty())
                .toList();
        if (!refused.isEmpty()) {
            throw name.invalid(
                    noValue + describe(refused) + ", and the hub requires "
                            + (refused.stream().allMatch(Horizons.Horizon::isRequired) ? "that" : "at least one")
                            + " for " + name.describe(),
                    "give it outputs on those dates, as in '" + fittingTimes + "'; " + Horizons.ZERO_HINT);
        }
        if (!lacking.isEmpty()) {
            notes.add(noValue + describe(lacking) + ", which the hub's file leaves out for " + name.describe());
        }
        if (!horizons.unlisted().isEmpty()) {
            notes.add("the hub does not take the date of " + describe(horizons.unlisted())
                    + ", which its file leaves out for " + name.describe());
        }
        if (isIncidence && horizons.unitDays().isEmpty()) {
            notes.add("the hub gives " + name.describe()
                    + " no 'time_unit', so its incidence counts from one of the sweep's outputs to the next");
        }
        return steps;
    }

    /** Says over how many days a metric's incidence counts, since a target without horizons has no unit to check. */
    static void noteIncidenceOfMetric(SeriesMapper.Mapped mapped, Experiment experiment, Collection<String> notes) {
        TimeGrid times = experiment.times();
        if (times.calendar().isPresent() && isIncidence(mapped.series(), experiment.outputSpec())) {
            List<String> days = IntStream.range(0, times.outputs().size())
                    .mapToDouble(i -> daysBefore(i, times, times.calendar().get()))
                    .filter(interval -> interval > 0)
                    .mapToObj(interval -> NumberText.rounded(interval, 6))
                    .distinct()
                    .toList();
            notes.add("the metric for " + mapped.target().name().describe() + " is one of an incidence over "
                    + NameSuggestions.list(days) + (days.equals(List.of("1")) ? " day" : " days")
                    + "; the hub's file does not say which period it wants");
        }
    }

    private static double daysBefore(int position, TimeGrid times, SweepCalendar calendar) {
        double previous = position == 0 ? times.start() : times.outputs().get(position - 1);
        return (times.outputs().get(position) - previous) * calendar.unit().days();
    }

    private static int positionOf(double time, TimeGrid times, SweepCalendar calendar) {
        double roundOff = ROUND_OFF_DAYS / calendar.unit().days();
        int found = Collections.binarySearch(times.outputs(), time - roundOff);
        int next = found < 0 ? -found - 1 : found;
        return next < times.outputs().size() && times.outputs().get(next) <= time + roundOff ? next : -1;
    }

    private static boolean isIncidence(List<HubSeries> series, OutputSpec spec) {
        Set<String> names = series.stream().map(HubSeries::variable).collect(Collectors.toSet());
        return (series.get(0).isMetric() ? spec.metrics() : spec.outputs())
                .stream()
                        .filter(named -> named.names().stream().anyMatch(names::contains))
                        .map(NamedExpr::expr)
                        .anyMatch(expr -> usesIncidence(expr, spec));
    }

    private static boolean usesIncidence(Expr expr, OutputSpec spec) {
        return expr.uses(VariableKind.INCIDENCE)
                || ExprTraversal.variables(VariableKind.OBSERVED, List.of(expr)).stream()
                        .mapToObj(spec.observations()::get)
                        .flatMap(observation -> observation.arguments().stream())
                        .anyMatch(argument -> argument.uses(VariableKind.INCIDENCE))
                || ExprTraversal.variables(VariableKind.FUNCTIONAL, List.of(expr)).stream()
                        .anyMatch(i -> usesIncidence(spec.functionals().get(i).argument(), spec));
    }

    private static String describe(List<Horizons.Horizon> horizons) {
        List<String> all = horizons.stream().map(Horizons.Horizon::describe).toList();
        return all.size() <= 3
                ? String.join(", ", all)
                : all.size() + " dates from " + all.get(0) + " to " + all.get(all.size() - 1);
    }
}
