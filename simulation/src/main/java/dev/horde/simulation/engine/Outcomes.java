package dev.horde.simulation.engine;

/** Takes what members give. */
public interface Outcomes {
    /** The cells are the outputs at the first time, those at the second and so on, then the metrics. The array is reused. */
    void completed(double[] cells);

    void failed(int member, Failure failure);
}
