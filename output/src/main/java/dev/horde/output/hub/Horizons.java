package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.sweep.HubSettings;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * The horizons of a target, with their dates. A hub's {@code tasks.json} does not say how the two are related. Horizon
 * 0 is taken to be the reference date, unless the key {@code horizon_zero} says otherwise.
 *
 * @param all the horizons in ascending order
 * @param unlisted the optional horizons whose dates the hub does not take
 */
record Horizons(List<Horizon> all, List<Horizon> unlisted, OptionalInt unitDays) {
    static final String ZERO_HINT = "if the hub counts its horizons from another day, say which with 'horizon_zero'";

    private static final List<String> REFERENCE_COLUMNS = List.of("reference_date", "origin_date", "forecast_date");

    /** The label is the value of the column {@code horizon}. It is empty in a hub that has only a column of dates. */
    record Horizon(String label, LocalDate date, boolean isRequired) {
        String describe() {
            return label.isEmpty() ? date.toString() : "horizon " + label + " (" + date + ")";
        }
    }

    static Horizons of(HubRound round, HubSettings settings, ChosenTarget target) {
        ModelTask task = target.task();
        OptionalInt unit = unitDays(target);
        Optional<AllowedValues> dates = task.dateColumn().flatMap(task::values);
        Optional<AllowedValues> numbers = task.values(ModelTask.HORIZON);
        if (numbers.isEmpty()) {
            return new Horizons(ofDates(dates.orElseThrow()), List.of(), unit);
        }
        int days = unit.orElseThrow(() -> target.name()
                .invalid(
                        "the hub gives " + target.name().describe() + " horizons, but no 'time_unit'",
                        "ask the hub to add it to the target's metadata"));
        LocalDate zero = zero(round, settings, target);
        List<Horizon> listed = new ArrayList<>();
        List<Horizon> unlisted = new ArrayList<>();
        for (String label : numbers.get().all()) {
            if (!label.matches("-?[0-9]{1,5}")) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        numbers.get().span(),
                        "the horizon '" + label + "' is not a whole number of at most 5 digits",
                        HubJson.HINT);
            }
            LocalDate date = zero.plusDays(Long.parseLong(label) * days);
            boolean isRequired = requires(round, task, ModelTask.HORIZON, label)
                    || task.dateColumn()
                            .filter(column -> requires(round, task, column, date.toString()))
                            .isPresent();
            Horizon horizon = new Horizon(label, date, isRequired);
            boolean isListed = dates.isEmpty() || dates.get().all().contains(horizon.date.toString());
            (isListed ? listed : unlisted).add(horizon);
        }
        Optional<Horizon> refused = unlisted.stream()
                .filter(horizon -> horizon.isRequired || listed.isEmpty())
                .findFirst();
        if (refused.isPresent()) {
            throw settings.horizonZero()
                    .orElse(target.name())
                    .invalid(
                            "with horizon 0 on " + zero + ", horizon " + refused.get().label + " is "
                                    + refused.get().date + ", which the hub does not take as a "
                                    + task.dateColumn().orElseThrow(),
                            ZERO_HINT);
        }
        listed.sort(Comparator.comparing(Horizon::date));
        return new Horizons(List.copyOf(listed), List.copyOf(unlisted), unit);
    }

    private static boolean requires(HubRound round, ModelTask task, String column, String value) {
        return !round.isDerived(column)
                && task.values(column).orElseThrow().required().contains(value);
    }

    private static List<Horizon> ofDates(AllowedValues dates) {
        return dates.all().stream()
                .map(text -> {
                    ScalarNode date = new ScalarNode(text, dates.span());
                    return new Horizon(
                            "",
                            SweepCalendar.isoDate(date).orElseThrow(() -> date.unexpected("a date")),
                            dates.required().contains(text));
                })
                .sorted(Comparator.comparing(Horizon::date))
                .toList();
    }

    private static OptionalInt unitDays(ChosenTarget target) {
        return switch (target.target().timeUnit()) {
            case "" -> OptionalInt.empty();
            case "day" -> OptionalInt.of(1);
            case "week" -> OptionalInt.of(7);
            default ->
                throw target.name()
                        .invalid(
                                "the hub counts the horizons of "
                                        + target.name().describe() + " by the "
                                        + target.target().timeUnit() + ", and Horde counts only days and weeks",
                                "leave this target out, and make its rows from series.csv");
        };
    }

    private static LocalDate zero(HubRound round, HubSettings settings, ChosenTarget target) {
        Optional<LocalDate> given = settings.horizonZero().flatMap(SweepCalendar::isoDate);
        if (given.isPresent()) {
            return given.get();
        }
        return Stream.concat(
                        REFERENCE_COLUMNS.stream()
                                .flatMap(column -> onlyValue(column, round, settings, target.task()).stream()),
                        Stream.of(round.id()))
                .flatMap(text ->
                        SweepCalendar.isoDate(new ScalarNode(text, target.name().span())).stream())
                .findFirst()
                .orElseThrow(() -> target.name()
                        .invalid(
                                "the round " + round.id() + " has no reference date from which to count horizons",
                                "give the date of horizon 0 under 'hub', as in 'horizon_zero: 2026-11-21'"))
                .plusDays(settings.horizonZero()
                        .map(days -> Long.parseLong(days.text()))
                        .orElse(0L));
    }

    private static Optional<String> onlyValue(String column, HubRound round, HubSettings settings, ModelTask task) {
        if (round.idColumn().equals(Optional.of(column))) {
            return Optional.of(round.id());
        }
        return Optional.ofNullable(settings.tasks().get(column))
                .filter(HubSettings.TaskColumn::isConstant)
                .map(constant -> constant.source().text())
                .or(() -> task.values(column)
                        .filter(values -> values.all().size() == 1)
                        .map(values -> values.all().iterator().next()));
    }
}
