package dev.horde.simulation.fit;

import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.input.Problems;
import dev.horde.simulation.input.Source;
import dev.horde.simulation.observed.Dates;
import dev.horde.simulation.observed.Observations;
import dev.horde.simulation.trial.Misfit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;

/** The observations, set on the model's time. */
record Evidence(List<Column> columns) {
    /** @param over how long the observed change takes; 0 where a value is observed */
    record Column(Question.Observable observable, List<Observations.Reading> readings, double over) {
        String name() {
            return observable.column().text();
        }

        /** Distances weigh each column by its own spread, unless it has an sd. */
        double sd(Misfit.Method method) {
            double spread = new StandardDeviation()
                    .evaluate(readings.stream()
                            .mapToDouble(Observations.Reading::value)
                            .toArray());
            return observable.sd().orElse(method == Misfit.Method.ABC && spread > 0 ? spread : 1);
        }
    }

    static Evidence read(Question question, Source source, Optional<Dates.Order> order, Problems problems) {
        double start = question.sweep.experiment().times().start();
        Observations observations = new Observations(
                source,
                question.observables.stream().map(Question.Observable::column).toList(),
                question.fit.find("time").map(name -> name.scalar("a column's heading")),
                new Observations.Clock(question.timeZero, start, question.unit.days(), order),
                problems);
        List<Column> columns = new ArrayList<>();
        for (Question.Observable observable : question.observables) {
            List<Observations.Reading> readings = observations.column(observable.column());
            if (readings.isEmpty()) {
                throw observable.column().bad("this column has no values in " + source.name(), "leave it out");
            }
            double over = observable.change() ? observable.over().orElseGet(() -> spacing(observable, readings)) : 0;
            for (Observations.Reading reading : readings) {
                if (Numbers.round(reading.time() - over, 12) < start) {
                    problems.add(
                            Code.TABLE,
                            reading.cell().span(),
                            "this is observed " + (over > 0 ? "from" : "at") + " t = "
                                    + Numbers.rounded(reading.time() - over, 6) + ", before the model starts",
                            "give an earlier 'time_zero' under 'fit', or an earlier 'start' under 'time'");
                }
                if (question.method.needsCounts() && reading.value() < 0) {
                    problems.add(
                            Code.TABLE,
                            reading.cell().span(),
                            "a count cannot be negative",
                            "leave the cell empty, or use 'method: least-squares'");
                }
            }
            if (readings.stream().map(Observations.Reading::time).distinct().count() < readings.size()) {
                problems.note(observable.column().describe()
                        + " has several values at one time; each counts as an observation");
            }
            if (observable.change()
                    && observable.over().isEmpty()
                    && gaps(readings).anyMatch(gap -> Math.abs(Math.IEEEremainder(gap, over)) > over / 100)) {
                problems.note("the rows of " + observable.column().describe()
                        + " are unevenly spaced, but each is taken as the change over " + Numbers.rounded(over, 6)
                        + "; for calendar months, give 'over: 30.44'");
            }
            columns.add(new Column(observable, readings, over));
        }
        problems.refuseIfAny();
        Evidence evidence = new Evidence(columns);
        if (question.method == Misfit.Method.LEAST_SQUARES
                && !question.isWeighted()
                && evidence.size() <= question.fitted.size()) {
            throw question.fit
                    .section("observe")
                    .bad(
                            Numbers.counted(evidence.size(), "observation") + " cannot show both "
                                    + Numbers.counted(question.fitted.size(), "parameter")
                                    + " and the size of the errors",
                            "give each column its error, as in {value: I, sd: 2}");
        }
        if (question.method == Misfit.Method.LEAST_SQUARES && !question.isWeighted() && columns.size() > 1) {
            problems.note(
                    "all columns share one error sd, so the largest decides the fit; if they differ in size, give each its 'sd' or use a method for counts");
        }
        return evidence;
    }

    int size() {
        return columns.stream().mapToInt(column -> column.readings.size()).sum();
    }

    private static DoubleStream gaps(List<Observations.Reading> readings) {
        return IntStream.range(1, readings.size())
                .mapToDouble(i -> readings.get(i).time() - readings.get(i - 1).time())
                .filter(gap -> gap > 0);
    }

    /** The shortest time between readings, so that a gap does not lengthen the one after it. */
    private static double spacing(Question.Observable observable, List<Observations.Reading> readings) {
        return gaps(readings)
                .min()
                .orElseThrow(() -> observable
                        .column()
                        .bad("one observation does not show how long its change took", "add 'over', as in 'over: 7'"));
    }
}
