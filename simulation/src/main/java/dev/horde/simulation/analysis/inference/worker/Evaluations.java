package dev.horde.simulation.analysis.inference.worker;

import dev.horde.simulation.engine.DataUse;
import dev.horde.simulation.engine.ParameterSwarm;
import dev.horde.simulation.experiment.ObservationResult;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.List;

/** The methods that run the model once, at a member's start. */
public enum Evaluations implements InferenceStage.Method {
    /** Returns the log-likelihood of each block. */
    LIKELIHOOD,

    /** Returns the predicted mean of each observation, and then a draw from the predictive distribution of each. */
    PREDICTION;

    @Override
    public int width(ParameterBlocks blocks) {
        return this == LIKELIHOOD ? blocks.count() : 2 * blocks.ofObservations.length;
    }

    @Override
    public double runs() {
        return 1;
    }

    @Override
    public double[] run(PointEvaluator evaluator, double[] start, RandomStream random) {
        if (this == LIKELIHOOD) {
            return evaluator.evaluate(start).byBlock();
        }
        PointEvaluator.Evaluation run = evaluator
                .evaluate(List.of(start), DataUse.REPLICATES, ParameterSwarm.NONE)
                .get(0);
        int size = evaluator.blocks.ofObservations.length;
        double[] values = new double[2 * size];
        Arrays.setAll(
                values, i -> run.get(i < size ? ObservationResult.PREDICTED : ObservationResult.OBSERVED, i % size));
        return values;
    }
}
