package dev.horde.simulation.analysis.inference.worker;

import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.experiment.Blocks;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.language.Stratum;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The fitted parameters, divided into those that all places share and the local ones of each. They are the sweep's
 * uncertain parameters, and a point has a coordinate for each. The observations are divided likewise, with a last block
 * for those of no place.
 */
public final class ParameterBlocks {
    /** The positions of the shared parameters in a point, and those of each place's own. */
    public final int[] shared;

    public final int[][] local;
    public final List<TransformedPrior> priors;
    final int[] ofObservations;

    public ParameterBlocks(Experiment experiment, Optional<Stratum> stratum) {
        Blocks blocks = new Blocks(experiment, stratum);
        int[] ofParameters = blocks.ofParameters();
        List<UncertainParameter> fitted = experiment.uncertain();
        IntFunction<int[]> positions = block -> IntStream.range(0, fitted.size())
                .filter(i -> ofParameters[fitted.get(i).parameter()] == block)
                .toArray();
        shared = positions.apply(blocks.shared());
        local = IntStream.range(0, blocks.shared()).mapToObj(positions).toArray(int[][]::new);
        double[] declared = experiment.model().parameterValues();
        priors = fitted.stream()
                .map(parameter -> TransformedPrior.of(parameter, declared))
                .toList();
        int[] ofSeries = blocks.ofSeries();
        ofObservations = IntStream.range(0, experiment.data().size())
                .map(i -> ofSeries[experiment.data().seriesIndex(i)])
                .toArray();
    }

    public int dimensions() {
        return priors.size();
    }

    /** The number of blocks of observations. */
    public int count() {
        return local.length + 1;
    }

    /** The most local parameters that a place has. */
    public int localDimensions() {
        return Stream.of(local).mapToInt(own -> own.length).max().orElse(0);
    }

    /** The positions of a place's own parameters, or for the last block those of the shared ones. */
    public int[] own(int block) {
        return block == local.length ? shared : local[block];
    }

    /** The positions of the shared parameters, followed by those of a block's own. The last block has none of its own. */
    public int[] withShared(int block) {
        return block == local.length
                ? shared
                : IntStream.concat(IntStream.of(shared), IntStream.of(local[block]))
                        .toArray();
    }

    /** Copies a place's own coordinates from one point to another. */
    public void copyLocal(int block, double[] from, double[] to) {
        for (int i : local[block]) {
            to[i] = from[i];
        }
    }

    /** The log-density of the priors of some of a point's coordinates. */
    double logPrior(double[] point, int[] positions) {
        double sum = 0;
        for (int i : positions) {
            sum += priors.get(i).logDensity(point[i]);
        }
        return sum;
    }

    /** The parameters' values at a point. */
    public double[] values(double[] point) {
        double[] values = new double[dimensions()];
        Arrays.setAll(values, i -> priors.get(i).value(point[i]));
        return values;
    }
}
