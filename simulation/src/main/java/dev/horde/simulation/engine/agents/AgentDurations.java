package dev.horde.simulation.engine.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.runtime.DurationTable;
import dev.horde.simulation.engine.runtime.FixedStepGrid;
import dev.horde.simulation.engine.runtime.Unsupported;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.ParameterFunction;
import java.util.HashMap;
import java.util.Map;

/**
 * The durations of agents. An agent draws when and how it will leave as it joins a group, and leaves at the first end
 * of a step by which that time has come.
 */
final class AgentDurations {
    private final AgentPopulation population;
    private final TransitionExecutor executor;
    private final DurationTable table;
    private final ParameterFunction<double[][][]> argumentsAt;

    /** The transition of each flow that has a duration. */
    private final Map<Integer, Transition> transitions = new HashMap<>();

    private double[][][] arguments = {};

    AgentDurations(AgentPopulation population, TransitionExecutor executor) {
        this.population = population;
        this.executor = executor;
        Model model = population.kernels.stateLayout.model();
        table = new DurationTable(model, model.flows());
        argumentsAt = table.newArguments();
        for (DurationTable.Stay stay : table.stays()) {
            stay.exits()
                    .forEach(exit -> transitions.put(
                            exit.flow, Transition.of(model.flows().get(exit.flow), population.kernels.groupCount)));
        }
    }

    /** Begins a member whose agents have been placed. */
    void start(double[] parameters) {
        Unsupported.durationsBetweenSteps(
                population.kernels.stateLayout.model(), parameters, "agents", population.settings.step());
        arguments = argumentsAt.at(parameters);
        scheduleNewAgents();
    }

    /**
     * Gives a time to each agent that has just joined a group with a duration. Of several durations, the shortest
     * decides.
     */
    void scheduleNewAgents() {
        for (DurationTable.Stay stay : table.stays()) {
            AgentArrays agents = population.groups[stay.element()];
            for (int i = 0; i < agents.size; i++) {
                if (agents.exitFlow()[i] == AgentArrays.NO_EXIT) {
                    for (DurationTable.Exit exit : stay.exits()) {
                        double due = population.time
                                + exit.duration.draw(arguments[exit.flow][exit.element], population.random);
                        if (agents.exitFlow()[i] == AgentArrays.NO_EXIT || due < agents.exitTime()[i]) {
                            agents.exitTime()[i] = due;
                            agents.exitFlow()[i] = exit.flow;
                        }
                    }
                }
            }
        }
    }

    /** Moves on the agents whose stay is over at the end of a step. */
    void endStep(double tolerance) {
        scheduleNewAgents();
        for (DurationTable.Stay stay : table.stays()) {
            AgentArrays agents = population.groups[stay.element()];
            for (int i = 0; i < agents.size; i++) {
                if (agents.exitTime()[i] <= population.time + tolerance) {
                    executor.add(requireNonNull(transitions.get((int) agents.exitFlow()[i])), i);
                    agents.exitFlow()[i] = AgentArrays.NO_EXIT;
                }
            }
        }
        executor.applyPending();
        scheduleNewAgents();
    }

    /** An agent that joins a group at an event between two steps ends a fixed duration between two steps as well. */
    double nextExitBetweenSteps(FixedStepGrid grid) {
        double next = Double.POSITIVE_INFINITY;
        for (DurationTable.Stay stay : table.stays()) {
            AgentArrays agents = population.groups[stay.element()];
            for (int i = 0; i < agents.size; i++) {
                double due = agents.exitTime()[i];
                if (due < next
                        && requireNonNull(transitions.get((int) agents.exitFlow()[i]))
                                .flow()
                                .hasDuration(Duration.Kind.FIXED)
                        && due - grid.at(grid.lastIndexAt(due)) > FixedStepGrid.TOLERANCE * grid.step()) {
                    next = due;
                }
            }
        }
        return next;
    }
}
