package dev.horde.simulation.engine;

import dev.horde.simulation.experiment.Experiment;
import java.util.List;

/**
 * Work that each member of a sweep does in place of one run of the model, such as a search or a Markov chain. It runs
 * on the workers like any member, so its result is bit-identical everywhere and it survives a crash.
 *
 * <p>A sweep key gives the task its input. Its output comes back as a few named numbers for each member, which follow
 * the metrics in the result. {@code TaskResults} decodes them.
 *
 * @param <R> the output of one member
 */
public interface MemberTask<R> {
    /** Receives the outputs of a task's members, in the order of the members. */
    interface Sink<R> {
        void completed(R output);

        void failed(int member, MemberFailure failure);
    }

    /** The names of the numbers that {@link #encode} returns. */
    List<String> outputNames();

    double[] encode(R output);

    R decode(double[] numbers);

    /** An estimate of how many times one member runs the model. It is used to size the batches. */
    double runsPerMember();

    /** Does the work of some members. {@code model} runs the experiment's model as often as they need. */
    void run(Experiment experiment, MemberRunner model, double[] parameters, int firstMember, int count, Sink<R> sink);
}
