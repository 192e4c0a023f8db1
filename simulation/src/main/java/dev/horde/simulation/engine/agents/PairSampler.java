package dev.horde.simulation.engine.agents;

import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.random.PoissonSampler;
import dev.horde.simulation.random.RandomStream;
import java.util.BitSet;
import java.util.List;

/**
 * Samples the transitions of {@link LinearHazard}s by thinning (Lewis and Shedler 1979), without a neighbour search.
 * Every pair of an agent and a partner anywhere has a Poisson process with the hazard that one neighbour gives. An event
 * counts only if the two are neighbours, and an agent's first such event is its transition. That has exactly the
 * distribution of the competing hazards. The cost is one distance for each event, so it suits rare transitions.
 */
final class PairSampler {
    /** A neighbour search costs about as much for each agent as this many events do. */
    private static final double MAX_EVENTS_PER_AGENT = 3;

    /** The receiver of the transitions that are sampled. */
    interface Sink {
        void accept(Transition transition, int index, int partnerId);
    }

    private final AgentPopulation population;
    private final RandomStream random;
    private final Sink sink;
    private final BitSet chosen = new BitSet();
    /** The expected number of events of each term, together with those before it. */
    private double[] cumulativeEvents = {};

    PairSampler(AgentPopulation population, Sink sink) {
        this.population = population;
        this.sink = sink;
        random = population.random;
    }

    /**
     * Samples one step of a group. Returns false, and draws no random number, if a neighbour search would be faster or
     * if a coefficient is negative or not finite.
     */
    boolean trySample(int actor, AgentKernels.LinearHazards hazards, double dt) {
        if (!population.neighbours.hasOneSize()) {
            return false;
        }
        List<AgentKernels.LinearTerm> terms = hazards.terms();
        double[][] coefficients = population.evaluate(hazards.coefficients(), actor);
        cumulativeEvents = cumulativeEvents.length < terms.size() ? new double[terms.size()] : cumulativeEvents;
        int actors = population.groups[actor].size;
        double countPerNeighbour = population.countPerNeighbour(0, 0);
        double events = 0;
        double agents = actors;
        for (int term = 0; term < terms.size(); term++) {
            if (!(coefficients[term][0] >= 0)) {
                return false;
            }
            int group = terms.get(term).partner();
            int partners = group == Transition.NO_GROUP ? 0 : population.groups[group].size;
            events += coefficients[term][0]
                    * dt
                    * actors
                    * (group == Transition.NO_GROUP ? 1 : countPerNeighbour * partners);
            cumulativeEvents[term] = events;
            agents += partners;
        }
        if (!(events <= MAX_EVENTS_PER_AGENT * agents)) {
            return false;
        }
        chosen.clear();
        for (int count = (int) PoissonSampler.draw(events, random); count > 0; count--) {
            sampleEvent(population.groups[actor], terms.get(terms.size() == 1 ? 0 : drawTerm(terms.size())));
        }
        return true;
    }

    private int drawTerm(int terms) {
        double position = random.uniform() * cumulativeEvents[terms - 1];
        int term = 0;
        while (cumulativeEvents[term] < position) {
            term++;
        }
        return term;
    }

    private void sampleEvent(AgentArrays actors, AgentKernels.LinearTerm term) {
        int i = random.uniformInt(actors.size);
        if (term.partner() == Transition.NO_GROUP) {
            choose(term, i, AgentObserver.NONE);
            return;
        }
        AgentArrays partners = population.groups[term.partner()];
        int j = random.uniformInt(partners.size);
        if (population.neighbours.areNeighbours(actors.x()[i], actors.y()[i], partners.x()[j], partners.y()[j])
                && (partners != actors || i != j)) {
            choose(term, i, partners.ids[j]);
        }
    }

    private void choose(AgentKernels.LinearTerm term, int index, int partnerId) {
        if (!chosen.get(index)) {
            chosen.set(index);
            sink.accept(term.transition(), index, partnerId);
        }
    }
}
