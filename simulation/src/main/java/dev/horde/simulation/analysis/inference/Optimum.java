package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.inference.worker.ParameterBlocks;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** A point that a search has reached, with the objective of each block there. Higher is better. */
final class Optimum {
    final double[] point;
    final double[] objectives;

    Optimum(double[] point, double[] objectives) {
        this.point = point;
        this.objectives = objectives;
    }

    /** Reads members' outputs that are a point followed by its objectives. */
    static List<Optimum> all(List<double[]> outputs, ParameterBlocks blocks) {
        return outputs.stream()
                .map(output -> new Optimum(
                        Arrays.copyOf(output, blocks.dimensions()),
                        Arrays.copyOfRange(output, blocks.dimensions(), output.length)))
                .toList();
    }

    double total() {
        double sum = 0;
        for (double objective : objectives) {
            sum += objective;
        }
        return sum;
    }

    /** Best first. Equal ones keep their order. */
    static List<Optimum> ranked(List<Optimum> optima) {
        return optima.stream()
                .sorted(Comparator.comparingDouble(optimum -> -optimum.total()))
                .toList();
    }

    /** Returns this point, in which each place that another optimum fits better by more than a margin has that one's values. */
    double[] withBestPlaces(List<Optimum> optima, ParameterBlocks blocks, double margin) {
        double[] combined = point.clone();
        for (int block = 0; block < blocks.local.length; block++) {
            int place = block;
            Optimum best = Collections.max(optima, Comparator.comparingDouble(optimum -> optimum.objectives[place]));
            if (best.objectives[place] > objectives[place] + margin) {
                blocks.copyLocal(place, best.point, combined);
            }
        }
        return combined;
    }
}
