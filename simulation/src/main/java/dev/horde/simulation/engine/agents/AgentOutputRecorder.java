package dev.horde.simulation.engine.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.model.space.FieldOutputSpec;
import dev.horde.simulation.model.space.Mesh;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Records a member's totals, measures and field outputs from its agents, and reports the agents to an observer. */
final class AgentOutputRecorder {
    private static final int LANE = 0;

    private final AgentPopulation population;
    private final MemberDriver driver;
    private final Experiment experiment;
    private final List<Expr> measures;
    private final double[] v;
    private final int[] state;
    private final int time;
    private final int nextOutput;
    private final Map<Expr, double[]> probePoints = new HashMap<>();
    private int fieldTimesRecorded;

    AgentOutputRecorder(AgentPopulation population, MemberDriver driver) {
        this.population = population;
        this.driver = driver;
        StateLayout stateLayout = population.kernels.stateLayout;
        experiment = stateLayout.experiment();
        measures = stateLayout.lowered().measures();
        v = driver.registers().reals;
        state = stateLayout.layout().offsetOf(stateLayout.state());
        time = stateLayout.layout().offsetOf(stateLayout.time());
        nextOutput = stateLayout.layout().offsetOf(stateLayout.nextOutput());
    }

    void begin() {
        fieldTimesRecorded = 0;
        measures.stream()
                .filter(measure -> measure.op() == Op.PROBE)
                .forEach(probe -> probePoints.put(probe, population.space.probePoint(probe, driver.parameters())));
        updateTotalsAndMeasures();
    }

    void updateTotals() {
        for (int i = 0; i < population.cumulativeFlows.length; i++) {
            v[state[i]] = i < population.kernels.groupCount ? population.groups[i].size : population.cumulativeFlows[i];
        }
    }

    void updateTotalsAndMeasures() {
        updateTotals();
        for (int m = 0; m < measures.size(); m++) {
            v[state[population.cumulativeFlows.length + m]] = measure(measures.get(m));
        }
    }

    private double measure(Expr measure) {
        int group = measure.arg(0).index();
        double[] point = probePoints.get(measure);
        if (point != null) {
            return population.neighbours.find(group, point[0], point[1])
                    * population.countPerNeighbour(point[0], point[1]);
        }
        PerAgentKernel weight = requireNonNull(population.kernels.weights.get(measure));
        double[] weights = population.evaluate(weight, group)[0];
        double sum = 0;
        for (int i = 0; i < population.groups[group].size; i++) {
            sum += weights[weight.isUniform() ? 0 : i];
        }
        return sum;
    }

    /** Records the outputs and fields that are due before {@code until}. The agents do not change before that time. */
    void record(double until) {
        AgentObserver agentObserver = population.agentObserver;
        if (agentObserver != null && (agentObserver.observesEveryStep() || v[nextOutput] < until)) {
            reportSnapshots(agentObserver, agentObserver.observesEveryStep() ? v[time] : v[nextOutput]);
        }
        if (v[nextOutput] < until) {
            updateTotalsAndMeasures();
            driver.recordBefore(LANE, until);
        }
        FieldOutputSpec fields = experiment.fields().orElse(null);
        for (;
                fields != null
                        && fieldTimesRecorded < fields.times().size()
                        && fields.times().get(fieldTimesRecorded) < until;
                fieldTimesRecorded++) {
            for (int i = 0; i < fields.compartments().size(); i++) {
                writeBins(
                        population.groups[fields.compartments().get(i)],
                        fields.bins(),
                        driver.firstValueIndex(LANE)
                                + experiment.outputValueCount()
                                + fields.offset(i, fieldTimesRecorded));
            }
        }
    }

    /**
     * Counts the agents in each bin, scaled to the whole area like the density in a PDE's cell. Agents that have left
     * the area are in no bin.
     */
    private void writeBins(AgentArrays agents, Mesh bins, int first) {
        double[] values = driver.resultValues();
        Arrays.fill(values, first, first + bins.count(), 0);
        for (int i = 0; i < agents.size; i++) {
            if (population.space.contains(agents.x()[i], agents.y()[i])) {
                values[first + bins.cellAt(agents.x()[i], agents.y()[i])] += bins.count();
            }
        }
    }

    private void reportSnapshots(AgentObserver agentObserver, double when) {
        for (int group = 0; group < population.kernels.groupCount; group++) {
            AgentArrays agents = population.groups[group];
            for (int i = 0; i < agents.size; i++) {
                int agent = i;
                List<Double> traits = IntStream.range(
                                0, population.settings.traits().size())
                        .mapToObj(t -> agents.trait(t)[agent])
                        .toList();
                agentObserver.observe(new AgentObserver.AgentSnapshot(
                        when, agents.ids[i], group, agents.x()[i], agents.y()[i], traits));
            }
        }
    }
}
