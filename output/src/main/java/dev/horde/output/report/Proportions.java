package dev.horde.output.report;

import dev.horde.output.report.ChartData.Curve;
import dev.horde.output.variables.ValueKind;
import dev.horde.simulation.statistics.ConfidenceInterval;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Finds the variables that are 0 or 1 in every member. The mean of such a variable is a proportion, and its quantiles
 * say nothing, so its band is the score interval of Wilson (1927).
 */
final class Proportions {
    /** The quantile 0.975 of the standard normal distribution. */
    private static final double Z = 1.959963984540054;

    private static final double ROUND_OFF = 1e-9;

    private final VariableSelection selection;
    private final BitSet withBothValues = new BitSet();
    private final BitSet withOtherValues = new BitSet();

    Proportions(VariableSelection selection) {
        this.selection = selection;
    }

    /** Takes note of one of a variable's values in one scenario. */
    void observe(int variable, ScenarioStatistics statistics, int index) {
        int count = statistics.count(index);
        if (count == 0 || withOtherValues.get(variable)) {
            return;
        }
        double min = statistics.get(index, Measure.MIN);
        double max = statistics.get(index, Measure.MAX);
        double mean = statistics.get(index, Measure.MEAN);
        double sd = statistics.get(index, Measure.SD);
        // Values from 0 to 1 have the variance mean * (1 - mean) only if all lie at the ends.
        if (min == 0 && max == 1 && sd * sd * (count - 1) / count >= mean * (1 - mean) * (1 - ROUND_OFF)) {
            withBothValues.set(variable);
        } else if (min != max || (min != 0 && min != 1)) {
            withOtherValues.set(variable);
        }
    }

    /** A variable that is always 0 may be a count, so only its expression can show that it is an indicator. */
    boolean isProportion(int variable) {
        return selection.variables().get(variable).kind() == ValueKind.INDICATOR
                || (withBothValues.get(variable) && !withOtherValues.get(variable));
    }

    VariableSelection variables() {
        return selection.withIndicators(this::isProportion);
    }

    /** Replaces the bands of the proportions among curves over time, of which there is one for each variable. */
    List<Curve> overTime(List<Curve> curves) {
        return IntStream.range(0, curves.size())
                .mapToObj(variable -> withIntervals(curves.get(variable), time -> isProportion(variable)))
                .toList();
    }

    /** Replaces the intervals of the proportions in a curve that has an entry for each variable. */
    Curve overVariables(Curve curve) {
        return withIntervals(curve, this::isProportion);
    }

    private static Curve withIntervals(Curve curve, IntPredicate isProportion) {
        int[] entries = IntStream.range(0, curve.mean().length)
                .filter(i -> isProportion.test(i) && curve.samples()[i] > 0)
                .toArray();
        if (entries.length == 0) {
            return curve;
        }
        boolean hasBand = curve.lower().length > 0;
        double[] lower = (hasBand ? curve.lower() : curve.mean()).clone();
        double[] upper = (hasBand ? curve.upper() : curve.mean()).clone();
        for (int i : entries) {
            ConfidenceInterval interval = wilson(curve.mean()[i], curve.samples()[i]);
            lower[i] = Downsampling.rounded(interval.lower(), CurveReader.DIGITS);
            upper[i] = Downsampling.rounded(interval.upper(), CurveReader.DIGITS);
        }
        return new Curve(curve.mean(), lower, upper, curve.samples());
    }

    static ConfidenceInterval wilson(double proportion, int samples) {
        double weight = Z * Z / samples;
        double centre = (proportion + weight / 2) / (1 + weight);
        double halfWidth = Math.sqrt(weight * (proportion * (1 - proportion) + weight / 4)) / (1 + weight);
        return new ConfidenceInterval(
                proportion == 0 ? 0 : centre - halfWidth, proportion == 1 ? 1 : centre + halfWidth);
    }
}
