package dev.horde.simulation.ensemble;

import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.MemberColumns;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.RetainedMembers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Selects the members of a batch that are candidates for being retained in the scenario's result. */
final class MemberSelector {
    private final Experiment experiment;
    private final EnsembleOptions.RetentionOptions retention;
    private final ParameterSampler sampler;
    private final MemberColumns columns;
    private final double[] drawn;
    private final List<RankedMembers.Row> members = new ArrayList<>();
    private final List<RankedMembers.Row> trajectories = new ArrayList<>();

    MemberSelector(Experiment experiment, ParameterSampler sampler, double[] parameters) {
        this.experiment = experiment;
        this.sampler = sampler;
        retention = experiment.options().retention();
        columns = MemberColumns.of(experiment);
        drawn = parameters.clone();
    }

    void offer(int member, double[] memberValues, boolean failed) {
        int series = experiment.seriesValueCount();
        if (member < retention.trajectories() && !failed) {
            trajectories.add(new RankedMembers.Row(member, 0, Arrays.copyOf(memberValues, series)));
        }
        if (member >= retention.members() && retention.order().isEmpty()) {
            return;
        }
        List<UncertainParameter> uncertain = experiment.uncertain();
        double[] values = new double[columns.size()];
        sampler.draw(member, drawn);
        Arrays.setAll(values, i -> i < uncertain.size() ? drawn[uncertain.get(i).parameter()] : Double.NaN);
        for (int i = 0; i < columns.metrics().size() && !failed; i++) {
            double value = memberValues[series + i];
            values[columns.metricColumn(i)] = Double.isNaN(value) ? Double.NaN : value + 0.0;
        }
        values[columns.failedColumn()] = failed ? 1 : 0;
        double rank = retention
                .order()
                .map(order -> (order.highest() ? -1 : 1) * values[columns.metricColumn(order.metric())])
                .orElse(0.0);
        members.add(new RankedMembers.Row(member, rank, values));
    }

    RetainedMembers retained() {
        return new RetainedMembers(
                RankedMembers.of(retention.members(), members.stream()),
                RankedMembers.of(retention.trajectories(), trajectories.stream()));
    }
}
