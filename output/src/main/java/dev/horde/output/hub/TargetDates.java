package dev.horde.output.hub;

import dev.horde.simulation.sweep.HubSettings;
import java.time.LocalDate;
import java.util.List;
import java.util.NavigableSet;
import java.util.OptionalInt;
import java.util.TreeSet;

/**
 * The dates on which a round takes values of a sweep's targets. They do not depend on the sweep's times, so the times
 * can be chosen to fit them.
 *
 * @param dates the date of each horizon, required or optional, in ascending order
 * @param unitDays the length of one horizon, over which an incidence must be counted. It is empty if no target has one
 */
public record TargetDates(List<LocalDate> dates, OptionalInt unitDays) {
    public static TargetDates of(HubRound round, HubSettings settings) {
        NavigableSet<LocalDate> dates = new TreeSet<>();
        NavigableSet<Integer> units = new TreeSet<>();
        for (ChosenTarget target : ChosenTarget.all(round, settings)) {
            if (target.task().isOverTime()) {
                Horizons horizons = Horizons.of(round, settings, target);
                horizons.all().forEach(horizon -> dates.add(horizon.date()));
                horizons.unitDays().ifPresent(units::add);
                if (units.size() > 1) {
                    throw target.name()
                            .invalid(
                                    "the horizons of " + target.name().describe()
                                            + " have another length than those of the targets before it",
                                    "forecast daily and weekly targets in separate sweeps");
                }
            }
        }
        return new TargetDates(
                List.copyOf(dates), units.isEmpty() ? OptionalInt.empty() : OptionalInt.of(units.first()));
    }
}
