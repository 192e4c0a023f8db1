package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.ParameterFunction;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Checks the parts of a model that are valid only for some values of its parameters. It is for one thread. */
public final class ParameterChecks {
    private final List<ParameterFunction<Boolean>> checks = new ArrayList<>();

    public ParameterChecks(Experiment experiment) {
        TimeGrid times = experiment.times();
        for (Input input : experiment.model().inputs()) {
            add(input.expressions(), parameters -> {
                for (int element = 0; element < input.family().size(); element++) {
                    input.curve(element, parameters, times);
                }
            });
        }
        for (Flow flow : experiment.model().flows()) {
            flow.duration()
                    .ifPresent(duration ->
                            add(duration.arguments(), parameters -> duration.argumentsAt(parameters, flow.domain())));
        }
        for (Event event : experiment.model().events()) {
            event.repetition()
                    .ifPresent(repetition ->
                            add(repetition.expressions(), parameters -> repetition.check(parameters, times)));
        }
    }

    private void add(List<Expr> expressions, Consumer<double[]> check) {
        checks.add(new ParameterFunction<>(expressions, parameters -> {
            check.accept(parameters);
            return true;
        }));
    }

    /** Throws an {@link InvalidInputException} if a member cannot run with these parameters. */
    public void check(double[] parameters) {
        for (int i = 0; i < checks.size(); i++) {
            checks.get(i).at(parameters);
        }
    }
}
