package dev.horde.output.tables;

import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.MemberColumns;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.ScenarioWarning;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables of a sweep's result: its scenarios, the tables of each {@link ResultKind}, and its retained members. */
final class ResultTables {
    private static final String SCENARIOS = "scenarios";
    private static final String MEMBERS = "members";
    private static final String TRAJECTORIES = "trajectories";

    private static final String WARNINGS = "warnings";

    private ResultTables() {}

    /** The names of all the tables that a result can have. */
    static List<String> names() {
        return Stream.of(
                        Stream.of(SCENARIOS),
                        kindsByTable().stream()
                                .map(kinds -> kinds.get(0).table().name()),
                        Stream.of(MEMBERS, TRAJECTORIES, WARNINGS, HubverseTable.NAME))
                .flatMap(Function.identity())
                .toList();
    }

    static List<TableSpec> of(Sweep sweep, ExportFormats formats) {
        List<TableSpec> tables = new ArrayList<>(List.of(scenarios(sweep)));
        for (List<ResultKind> kinds : kindsByTable()) {
            if (sweep.wants(kinds.get(0).table())) {
                tables.add(new StatisticsTable(sweep, kinds).spec());
            }
        }
        EnsembleOptions.RetentionOptions retention =
                sweep.experiment().options().retention();
        if (retention.members() > 0) {
            tables.add(members(sweep));
        }
        if (retention.trajectories() > 0) {
            tables.add(trajectories(sweep));
        }
        formats.hubverse().ifPresent(hubverse -> tables.add(hubverse.spec(sweep)));
        return tables;
    }

    /** Groups the kinds by table. The tables of the members' own values come before those of estimates. */
    private static Collection<List<ResultKind>> kindsByTable() {
        return ResultKind.all().stream()
                .sorted(Comparator.comparing(kind -> kind.origin() != ResultKind.Origin.MEMBER))
                .collect(Collectors.groupingBy(kind -> kind.table().name(), LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    private static TableSpec scenarios(Sweep sweep) {
        return TableSpec.byScenario(
                sweep,
                SCENARIOS,
                List.of(Column.integer("members"), Column.integer("failed"), Column.text("reason")),
                (rows, scenario, statistics) -> rows.integer(statistics.members())
                        .integer(statistics.failed())
                        .text(statistics.reason())
                        .endRow());
    }

    static TableSpec warnings(Sweep sweep) {
        List<Column> columns = List.of(
                Column.text("warning"),
                Column.integer("members"),
                Column.integer("first_member"),
                Column.text("detail"));
        return TableSpec.byScenario(sweep, WARNINGS, columns, (rows, scenario, statistics) -> {
            for (ScenarioWarning warning : statistics.warnings()) {
                rows.text(warning.kind())
                        .integer(warning.members())
                        .integer(warning.firstMember())
                        .text(warning.detail())
                        .endRow();
            }
        });
    }

    private static TableSpec members(Sweep sweep) {
        MemberColumns values = MemberColumns.of(sweep.experiment());
        Set<String> taken = new HashSet<>(List.of("scenario", "engine", "case", "member", MemberColumns.FAILED));
        List<Column> columns = new ArrayList<>(List.of(Column.integer("member")));
        values.draws().forEach(name -> columns.add(Column.number(Column.uniqueName(name, "param_", taken))));
        values.metrics().forEach(name -> columns.add(Column.number(Column.uniqueName(name, "metric_", taken))));
        columns.add(Column.integer(MemberColumns.FAILED));
        return TableSpec.byScenario(sweep, MEMBERS, columns, (rows, scenario, statistics) -> {
            for (RankedMembers.Row member : statistics.retained().members().rows()) {
                rows.integer(member.member());
                for (int i = 0; i < values.failedColumn(); i++) {
                    rows.number(member.values()[i]);
                }
                rows.integer((int) member.values()[values.failedColumn()]).endRow();
            }
        });
    }

    private static TableSpec trajectories(Sweep sweep) {
        List<Column> columns = List.of(
                Column.integer("member"), Column.text("variable"), Column.number("time"), Column.number("value"));
        DateAndGroupColumns dateAndGroups = DateAndGroupColumns.of(sweep.experiment(), ResultKind.SERIES);
        return TableSpec.byScenario(sweep, TRAJECTORIES, columns, dateAndGroups, (rows, scenario, statistics) -> {
            for (RankedMembers.Row member : statistics.retained().trajectories().rows()) {
                for (ResultBlock block : sweep.layout(scenario).blocks(ResultKind.SERIES)) {
                    for (int i = 0; i < block.length(); i++) {
                        rows.integer(member.member())
                                .text(block.name())
                                .number(block.time(i))
                                .number(member.values()[block.index(i)]);
                        dateAndGroups.endRow(rows, block.name(), block.time(i));
                    }
                }
            }
        });
    }
}
