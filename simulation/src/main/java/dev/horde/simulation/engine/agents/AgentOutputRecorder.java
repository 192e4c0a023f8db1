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

/** Reads a member's totals, measures and fields off its agents, and shows them to a witness. */
final class AgentOutputRecorder {
    private static final int LANE = 0;

    private final AgentPopulation world;
    private final MemberDriver course;
    private final Experiment experiment;
    private final List<Expr> measures;
    private final double[] v;
    private final int[] state;
    private final int time;
    private final int nextOutput;
    private final Map<Expr, double[]> probes = new HashMap<>();
    private int fieldsTaken;

    AgentOutputRecorder(AgentPopulation world, MemberDriver course) {
        this.world = world;
        this.course = course;
        StateLayout plan = world.system.plan;
        experiment = plan.experiment();
        measures = plan.reduced().measures();
        v = course.frame().reals;
        state = plan.layout().at(plan.state());
        time = plan.layout().at(plan.time());
        nextOutput = plan.layout().at(plan.nextOutput());
    }

    void begin() {
        fieldsTaken = 0;
        measures.stream()
                .filter(measure -> measure.op() == Op.PROBE)
                .forEach(probe -> probes.put(probe, world.space.probePoint(probe, course.parameters())));
        count(true);
    }

    void count(boolean withMeasures) {
        for (int i = 0; i < world.counted.length; i++) {
            v[state[i]] = i < world.system.groups ? world.crowds[i].size : world.counted[i];
        }
        for (int m = 0; withMeasures && m < measures.size(); m++) {
            v[state[world.counted.length + m]] = measure(measures.get(m));
        }
    }

    private double measure(Expr measure) {
        int group = measure.arg(0).index();
        double[] point = probes.get(measure);
        if (point != null) {
            return world.neighbours.within(group, point[0], point[1])
                    * world.uniforms[world.system.perNeighbour.index()];
        }
        PerAgentKernel weight = requireNonNull(world.system.weights.get(measure));
        double[] weights = world.evaluate(weight, group)[0];
        double sum = 0;
        for (int i = 0; i < world.crowds[group].size; i++) {
            sum += weights[weight.isUniform() ? 0 : i];
        }
        return sum;
    }

    /** Records the outputs and fields before a time, up to which the agents stay as they are. */
    void record(double until) {
        AgentObserver witness = world.witness;
        if (witness != null && (witness.watchesEveryStep() || v[nextOutput] < until)) {
            show(witness, witness.watchesEveryStep() ? v[time] : v[nextOutput]);
        }
        if (v[nextOutput] < until) {
            count(true);
            course.recordBefore(LANE, until);
        }
        FieldOutputSpec fields = experiment.fields().orElse(null);
        for (;
                fields != null
                        && fieldsTaken < fields.times().size()
                        && fields.times().get(fieldsTaken) < until;
                fieldsTaken++) {
            for (int i = 0; i < fields.compartments().size(); i++) {
                bin(
                        world.crowds[fields.compartments().get(i)],
                        fields.bins(),
                        course.firstCell(LANE) + experiment.tableCells() + fields.first(i, fieldsTaken));
            }
        }
    }

    /** As a field's cells are, a bin's count is scaled to the whole area. Those who have left the area are in no bin. */
    private void bin(AgentArrays crowd, Mesh bins, int first) {
        double[] cells = course.cells();
        Arrays.fill(cells, first, first + bins.count(), 0);
        for (int i = 0; i < crowd.size; i++) {
            if (world.space.contains(crowd.x()[i], crowd.y()[i])) {
                cells[first + bins.cellAt(crowd.x()[i], crowd.y()[i])] += bins.count();
            }
        }
    }

    private void show(AgentObserver witness, double when) {
        for (int group = 0; group < world.system.groups; group++) {
            AgentArrays crowd = world.crowds[group];
            for (int i = 0; i < crowd.size; i++) {
                int agent = i;
                List<Double> traits = IntStream.range(0, world.settings.traits().size())
                        .mapToObj(t -> crowd.trait(t)[agent])
                        .toList();
                witness.saw(new AgentObserver.Sighting(when, crowd.ids[i], group, crowd.x()[i], crowd.y()[i], traits));
            }
        }
    }
}
