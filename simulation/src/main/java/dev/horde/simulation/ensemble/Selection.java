package dev.horde.simulation.ensemble;

import dev.horde.simulation.engine.Draws;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Extras;
import dev.horde.simulation.engine.Uncertain;
import dev.horde.simulation.stats.Kept;
import dev.horde.simulation.stats.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Keeps those of a batch's members that may be among the ones that a sweep wants to see. */
final class Selection {
    private final Experiment experiment;
    private final Extras.Keeping wanted;
    private final Draws draws;
    private final double[] drawn;
    private final List<Rows.Row> members = new ArrayList<>();
    private final List<Rows.Row> trajectories = new ArrayList<>();

    Selection(Experiment experiment, Draws draws, double[] parameters) {
        this.experiment = experiment;
        this.draws = draws;
        wanted = experiment.extras().keeping();
        drawn = parameters.clone();
    }

    void offer(int member, double[] cells, boolean failed) {
        int series = experiment.seriesCells();
        if (member < wanted.trajectories() && !failed) {
            trajectories.add(new Rows.Row(member, 0, Arrays.copyOf(cells, series)));
        }
        if (member >= wanted.members() && wanted.order().isEmpty()) {
            return;
        }
        List<Uncertain> uncertain = experiment.uncertain();
        int metrics = experiment.tableCells() - series;
        double[] values = new double[uncertain.size() + metrics + 1];
        draws.draw(member, drawn);
        Arrays.setAll(values, i -> i < uncertain.size() ? drawn[uncertain.get(i).parameter()] : Double.NaN);
        for (int i = 0; i < metrics && !failed; i++) {
            double value = cells[series + i];
            values[uncertain.size() + i] = Double.isNaN(value) ? Double.NaN : value + 0.0;
        }
        values[values.length - 1] = failed ? 1 : 0;
        double rank = wanted.order()
                .map(order -> (order.highest() ? -1 : 1) * values[uncertain.size() + order.metric()])
                .orElse(0.0);
        members.add(new Rows.Row(member, rank, values));
    }

    Kept kept() {
        return new Kept(
                Rows.of(wanted.members(), members.stream()), Rows.of(wanted.trajectories(), trajectories.stream()));
    }
}
