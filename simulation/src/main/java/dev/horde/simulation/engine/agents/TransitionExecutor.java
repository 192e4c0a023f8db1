package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Samples and applies the state transitions of agents that flows and meetings cause. */
final class TransitionExecutor {
    /** Round-off error may make a hazard negative by this much. */
    static final double ROUND_OFF = 1e-9;

    private static final long BLAME = RandomStream.purpose("blame");
    private static final int MIN_SAMPLES = 256;

    private record Decision(Transition transition, int group, int index, int by) {}

    private final AgentPopulation population;
    private final PositionSampler positionSampler;
    private final RandomStream random;
    /**
     * Picks the neighbour to which a transition is attributed. Only an observer needs this, so it must not draw from
     * the member's own stream.
     */
    private final RandomStream blame = new RandomStream().start(0, 0, BLAME);

    private final List<Decision> decisions = new ArrayList<>();
    private final BitSet[] leaving;

    TransitionExecutor(AgentPopulation population, PositionSampler positionSampler) {
        this.population = population;
        this.positionSampler = positionSampler;
        random = population.random;
        leaving = Stream.generate(BitSet::new).limit(population.crowds.length).toArray(BitSet[]::new);
    }

    /** Discards the pending transitions of a member that failed in the middle of a step. */
    void clear() {
        decisions.clear();
        Stream.of(leaving).forEach(BitSet::clear);
    }

    void flow(List<AgentKernels.Choice> choices, double dt) {
        for (AgentKernels.Choice choice : choices) {
            if (choice.actor() == Transition.NOBODY) {
                arrive(choice, dt);
            } else if (population.crowds[choice.actor()].size > 0) {
                decide(choice, dt);
            }
        }
        apply();
    }

    /**
     * Selects the agents that make a transition. Each agent's hazard is subtracted in turn from one exponential clock,
     * and the agent at which the clock runs out is selected. Each agent thus independently has the probability 1 -
     * exp(-hazard * step), at the cost of one random number for each transition.
     */
    private void decide(AgentKernels.Choice choice, double dt) {
        int group = choice.actor();
        int size = population.crowds[group].size;
        double[][] hazards = population.evaluate(choice.hazards(), group);
        double[] sums = hazards[hazards.length - 1];
        if (choice.hazards().isUniform()) {
            requireUsable(choice, hazards, 0);
            for (double i = skip(sums[0] * dt); i < size; i += 1 + skip(sums[0] * dt)) {
                pick(choice, hazards, 0, (int) i);
            }
            return;
        }
        double clock = random.exponential() / dt;
        for (int i = 0; i < size; i++) {
            clock -= sums[i];
            if (!(clock > 0)) {
                requireUsable(choice, hazards, i);
                pick(choice, hazards, i, i);
                clock = random.exponential() / dt;
            }
        }
    }

    private double skip(double exposure) {
        return exposure > 0 ? Math.floor(random.exponential() / exposure) : Double.POSITIVE_INFINITY;
    }

    private void pick(AgentKernels.Choice choice, double[][] hazards, int at, int index) {
        int last = choice.transitions().size() - 1;
        int flow = 0;
        for (double left = last == 0 ? 0 : random.uniform() * hazards[last + 1][at];
                flow < last && left > hazards[flow][at];
                flow++) {
            left -= hazards[flow][at];
        }
        decisions.add(new Decision(
                choice.transitions().get(flow),
                choice.actor(),
                index,
                population.agentObserver == null ? AgentObserver.NONE : blame(choice, flow, index)));
    }

    /** Returns the id of a random neighbour among those that contribute to the hazard. */
    private int blame(AgentKernels.Choice choice, int flow, int index) {
        AgentArrays agents = population.crowds[choice.actor()];
        List<Integer> suspects = new ArrayList<>();
        for (int group : choice.groupsMet().get(flow)) {
            for (int k = population.neighbours.within(group, agents.x()[index], agents.y()[index]) - 1; k >= 0; k--) {
                suspects.add(population.crowds[group].ids[population.neighbours.found[k]]);
            }
        }
        suspects.remove(Integer.valueOf(agents.ids[index]));
        return suspects.isEmpty() ? AgentObserver.NONE : suspects.get(blame.below(suspects.size()));
    }

    /**
     * Samples inflows from outside the model. A rate that varies with position is evaluated at random points, and the
     * new agents appear at those points.
     */
    private void arrive(AgentKernels.Choice choice, double dt) {
        boolean even = choice.hazards().isUniform();
        AgentArrays samples = population.crowds[population.samples()];
        samples.size = 0;
        int points = even
                ? 1
                : MIN_SAMPLES
                        + choice.hazards().groupsMet().stream()
                                .mapToInt(group -> population.crowds[group].size)
                                .sum();
        for (int i = 0; !even && i < points; i++) {
            positionSampler.anywhere(population.samples());
        }
        population.neighbours.forget();
        double[][] rates = population.evaluate(choice.hazards(), population.samples());
        for (int flow = 0; flow < choice.transitions().size(); flow++) {
            double clock = random.exponential();
            for (int i = 0; i < points; i++) {
                requireUsable(choice, rates, i);
                double expected = rates[flow][i] * dt / points;
                if (expected > 1) {
                    population.requireRoom(decisions.size() + expected);
                }
                for (clock -= expected; clock <= 0; clock += random.exponential()) {
                    Transition transition = choice.transitions().get(flow);
                    int index = even
                            ? positionSampler.anywhere(
                                    transition.offspring().isEmpty()
                                            ? population.samples()
                                            : transition.offspring().get(0))
                            : i;
                    decisions.add(new Decision(transition, population.samples(), index, AgentObserver.NONE));
                }
            }
        }
    }

    private void requireUsable(AgentKernels.Choice choice, double[][] hazards, int at) {
        for (int flow = 0;
                Double.isNaN(hazards[hazards.length - 1][at])
                        && flow < choice.transitions().size();
                flow++) {
            if (!(hazards[flow][at] >= -ROUND_OFF)) {
                Flow faulty = choice.transitions().get(flow).flow();
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        faulty.span(),
                        "the rate of " + faulty.name() + " is " + (hazards[flow][at] < 0 ? "negative" : "not a number")
                                + " for an agent",
                        "write max(0, ...)");
            }
        }
    }

    void meet(ScheduleStage.Meet meet, AgentKernels.Meeting meeting) {
        AgentArrays first = population.crowds[meet.first()];
        AgentArrays second = population.crowds[meet.second()];
        if (first.size == 0 || second.size == 0) {
            return;
        }
        double[][] chances = population.evaluate(meeting.chances(), meet.first());
        for (int i = 0; i < first.size; i++) {
            int near = population.neighbours.within(meet.second(), first.x()[i], first.y()[i]);
            for (int k = 0; k < near && !leaving[meet.first()].get(i); k++) {
                int j = population.neighbours.found[k];
                if (!leaving[meet.second()].get(j) && (first != second || i < j)) {
                    settle(meet, meeting, chances, i, j);
                }
            }
        }
        apply();
    }

    private void settle(ScheduleStage.Meet meet, AgentKernels.Meeting meeting, double[][] chances, int i, int j) {
        int at = meeting.chances().isUniform() ? 0 : i;
        if (Stream.of(chances).anyMatch(chance -> !(chance[at] >= 0))
                || KahanSum.of(Stream.of(chances).mapToDouble(chance -> chance[at])) > 1 + ROUND_OFF) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    meet.span(),
                    "the chances of a meeting's outcomes must be at least 0, and add up to at most 1",
                    "scale them down");
        }
        double left = random.uniform();
        for (int outcome = 0; outcome < chances.length && left >= 0; outcome++) {
            left -= chances[outcome][at];
            if (left < 0) {
                Transition transition = meeting.outcomes().get(outcome);
                boolean mine = transition.actor() == meet.first();
                decisions.add(new Decision(
                        transition,
                        transition.actor(),
                        mine ? i : j,
                        mine ? population.crowds[meet.second()].ids[j] : population.crowds[meet.first()].ids[i]));
                leaving[transition.actor()].set(mine ? i : j, transition.becomes() != transition.actor());
            }
        }
    }

    /**
     * Applies the pending transitions. Agents are appended to their new groups before any agent is removed, so each
     * index stays valid until it is used.
     */
    private void apply() {
        if (decisions.isEmpty()) {
            return;
        }
        for (Decision decision : decisions) {
            Transition transition = decision.transition;
            AgentArrays agents = population.crowds[decision.group];
            String cause = transition.flow().name();
            if (transition.becomes() != transition.actor()) {
                population.tell(cause, agents, decision.index, transition.actor(), transition.becomes(), decision.by);
                leaving[decision.group].set(decision.index);
                if (transition.becomes() != Transition.NOBODY) {
                    population.crowds[transition.becomes()].adopt(agents, decision.index);
                }
            }
            for (int group : transition.offspring()) {
                int child = population.create(group, agents.x()[decision.index], agents.y()[decision.index]);
                population.tell(
                        cause, population.crowds[group], child, AgentObserver.NONE, group, agents.ids[decision.index]);
            }
            transition.counters().forEach(counter -> population.counted[counter]++);
        }
        for (int group = 0; group < leaving.length; group++) {
            for (int i = leaving[group].length() - 1; i >= 0; i = leaving[group].previousSetBit(i - 1)) {
                population.crowds[group].remove(i);
            }
            leaving[group].clear();
        }
        decisions.clear();
        population.neighbours.forget();
    }
}
