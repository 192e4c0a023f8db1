package dev.horde.simulation.engine;

import dev.horde.simulation.experiment.Experiment;

/**
 * A prepared engine whose members do a {@link MemberTask}. They report the task's output, and zeros for their series.
 *
 * @param engine prepared for the experiment {@linkplain Experiment#withoutTask without its task}
 */
public record TaskEngine<R>(MemberTask<R> task, PreparedEngine engine, Experiment experiment)
        implements PreparedEngine {
    /** Checks nothing: the task chooses the parameter values, and handles those at which the engine cannot start. */
    @Override
    public void check(double[] parameters) {}

    @Override
    public double cost(double[] parameters) {
        return engine.cost(parameters) * task.runsPerMember();
    }

    @Override
    public MemberRunner newRunner() {
        MemberRunner model = engine.newRunner();
        Experiment ofModel = experiment.withoutTask();
        return (parameters, firstMember, count, sink) ->
                task.run(ofModel, model, parameters, firstMember, count, encoding(sink));
    }

    private MemberTask.Sink<R> encoding(MemberSink sink) {
        double[] values = new double[experiment.memberValueCount()];
        int width = experiment.taskOutputs().size();
        return new MemberTask.Sink<>() {
            @Override
            public void completed(R output) {
                System.arraycopy(task.encode(output), 0, values, experiment.outputValueCount() - width, width);
                sink.completed(values, 0);
            }

            @Override
            public void failed(int member, MemberFailure failure) {
                sink.failed(member, failure);
            }
        };
    }
}
