package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.math.KahanSum;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.Mean;

/** Scatter plots of the posterior draws of the most strongly correlated pairs of parameters. */
public final class ScatterPlots {
    private static final int MAX_PAIRS = 10;
    private static final int MAX_POINTS = 1000;

    private record Pair(int x, int y, double correlation) {}

    private ScatterPlots() {}

    /** A parameter whose draws are all equal has no correlation, and is in no plot. */
    public static List<Figure> of(PosteriorSample all) {
        PosteriorSample sample = thinned(all);
        double[][] columns = IntStream.range(0, sample.names().size())
                .mapToObj(i -> standardised(sample.column(i)))
                .toArray(double[][]::new);
        List<Pair> pairs = new ArrayList<>();
        for (int y = 0; y < columns.length; y++) {
            for (int x = 0; x < y; x++) {
                pairs.add(new Pair(x, y, dotProduct(columns[x], columns[y])));
            }
        }
        return pairs.stream()
                .filter(pair -> Double.isFinite(pair.correlation))
                .sorted(Comparator.comparingDouble(pair -> -Math.abs(pair.correlation)))
                .limit(MAX_PAIRS)
                .map(pair -> figure(sample, pair))
                .toList();
    }

    /** Takes evenly spaced draws, since the first ones may all be from one chain. */
    private static PosteriorSample thinned(PosteriorSample sample) {
        long size = sample.draws().size();
        int kept = (int) Math.min(MAX_POINTS, size);
        return new PosteriorSample(
                sample.names(),
                sample.estimate(),
                IntStream.range(0, kept)
                        .mapToObj(i -> sample.draws().get((int) (i * size / kept)))
                        .toList());
    }

    /** Centres the values and scales them to length 1, so that a dot product is a correlation. */
    private static double[] standardised(double[] values) {
        double mean = new Mean().evaluate(values);
        double length = Math.sqrt(KahanSum.of(DoubleStream.of(values).map(value -> (value - mean) * (value - mean))));
        return DoubleStream.of(values).map(value -> (value - mean) / length).toArray();
    }

    private static double dotProduct(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    private static Figure figure(PosteriorSample sample, Pair pair) {
        String x = sample.names().get(pair.x);
        String y = sample.names().get(pair.y);
        return new Figure(
                y + " against " + x,
                "The correlation of the draws is " + NumberText.rounded(pair.correlation, 2) + ".",
                x,
                y,
                List.of(
                        new Figure.Trace("draws", Figure.Style.POINTS, 0, sample.column(pair.x), sample.column(pair.y)),
                        new Figure.Trace(
                                "estimate",
                                Figure.Style.POINTS,
                                1,
                                new double[] {sample.estimate()[pair.x]},
                                new double[] {sample.estimate()[pair.y]})));
    }
}
