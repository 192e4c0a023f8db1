package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.experiment.ObservedDataReader;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.io.TableHeader;
import dev.horde.simulation.io.TableKeys;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.io.timeseries.TimeCells;
import dev.horde.simulation.io.timeseries.TimeHeadings;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.LongTable;
import dev.horde.simulation.language.Stratum;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads the table that the key {@code data} names, and packs a {@link SeriesTable} for each observed name. A row without
 * a value is kept as a gap, because the next row's incidence counts from it.
 */
final class DataTableReader {
    private static final List<String> COLUMN_KEYS = List.of("value", "by", "where");

    /** The headings that are taken for the time if the sweep names none. The first that the table has is used. */
    private static final List<String> TIME_HEADINGS =
            List.of("date", "target_end_date", "time", "t", "day", "week", "month", "year");

    private final MappingNode keys;
    private final Source source;
    private final DiagnosticCollector diagnostics;

    private DataTableReader(MappingNode keys, Source source, DiagnosticCollector diagnostics) {
        this.keys = keys;
        this.source = source;
        this.diagnostics = diagnostics;
    }

    /** Returns the key as it stands in a sweep's text. It keeps the headings, so that {@code --data} can replace the table. */
    static Node read(
            MappingNode keys,
            MappingNode observe,
            Map<String, Stratum> strata,
            Source source,
            DiagnosticCollector diagnostics) {
        keys.requireKnownKeys("data", ObservedDataReader.KEYS);
        List<String> names = observe.entries().stream()
                .map(entry -> IndexedName.nameOf(entry.key()))
                .toList();
        MappingNode columns = keys.section("columns");
        columns.entries().forEach(column -> column.key().oneOf("a name under 'observe'", names));
        DataTableReader reader = new DataTableReader(keys, source, diagnostics);
        MappingNode series = new MappingNode(List.of(), keys.span());
        for (MappingNode.Entry entry : observe.entries()) {
            IndexedName name = IndexedName.declaring(entry.key(), strata);
            if (columns.entries().isEmpty() || columns.has(name.name())) {
                series = series.with(name.name(), reader.series(name));
            }
        }
        return keys.without(List.of("file")).with(ObservedDataReader.SERIES, series);
    }

    /** The keys of one name's column, which may replace the table's own {@code by} and add to its {@code where}. */
    private TableKeys keysOf(IndexedName name) {
        Node column = keys.section("columns")
                .find(name.name())
                .orElse(new ScalarNode(name.name(), name.key().span()));
        MappingNode own = column instanceof MappingNode given
                ? given.requireKnownKeys("a column of the data", COLUMN_KEYS)
                : new MappingNode(List.of(), column.span()).with("value", column);
        MappingNode where = keys.section("where");
        for (MappingNode.Entry condition : own.section("where").entries()) {
            where = where.with(condition.name(), condition.value());
        }
        List<Node> strata = name.dimensions().stream()
                .<Node>map(stratum -> new ScalarNode(stratum.name(), name.key().span()))
                .toList();
        Node by = own.find("by")
                .or(() -> keys.find("by").filter(unused -> !strata.isEmpty()))
                .orElse(new SequenceNode(strata, name.key().span()));
        MappingNode all = keys.with("value", own.find("value").orElse(new ScalarNode(name.name(), own.span())))
                .with("by", by)
                .with("where", where);
        TableKeys table = TableKeys.read(all);
        RowLabels.checkColumnCount(name, table, all);
        return table;
    }

    private Node series(IndexedName name) {
        TableKeys table = keysOf(name);
        InvalidInputException.throwIfAbove(
                (double) LongTable.combinations(name.dimensions(), name.key().span()),
                Limits.OUTPUT_VALUES,
                "observed series",
                name.key().span(),
                "use fewer groups");
        ScalarNode time = keys.find("time")
                .map(heading -> heading.scalar("the heading of a column"))
                .orElseGet(() -> findTime(table));
        TableRows rows = new TableRows(source, table.by(), List.of(time, table.value()), table.where(), diagnostics);
        SeriesRows series = new SeriesRows(rows, new RowLabels(name, table.by(), rows), TimeCells.Period.END);
        int values = rows.header().requireColumn(table.value());
        series.read(
                rows.header().requireColumn(time),
                subject -> {
                    double value = rows.number(values);
                    if (!Double.isFinite(value) && !CsvTable.isMissing(rows.cell(values))) {
                        throw rows.notANumber(values, subject.get(), "write a number, or NA for a gap");
                    }
                    return Double.isFinite(value) ? value : ObservedDataReader.GAP;
                },
                table.file().calendar() != null,
                diagnostics);
        SweepCalendar calendar = table.file().calendar();
        if (calendar != null && !series.areDates()) {
            TimeHeadings.requireUnit(time, calendar);
        }
        if (TimeHeadings.namesAStart(time.text())) {
            diagnostics.warn(
                    rows.header().fileName() + ": the column " + time.describe()
                            + " seems to give the start of each period, but an incidence is counted up to its row's time. Give the end of each period.");
        }
        return series.pack(ObservedDataReader.GAP, name.dimensions(), keys.span());
    }

    private ScalarNode findTime(TableKeys table) {
        TableHeader header = table.open(source, diagnostics).header();
        Set<Integer> taken = Stream.concat(table.by().stream(), Stream.of(table.value()))
                .map(header::requireColumn)
                .collect(Collectors.toSet());
        List<Integer> candidates = TIME_HEADINGS.stream()
                .map(header::indexOf)
                .filter(column ->
                        column >= 0 && !taken.contains(column) && !table.where().tests(header, column))
                .toList();
        // Without a calendar a date has no meaning, so a column of numbers beside it is the time.
        int first =
                table.file().calendar() == null && candidates.size() > 1 && isDates(header, candidates.get(0)) ? 1 : 0;
        if (candidates.isEmpty()) {
            throw keys.missingKey("time", header.headings().get(0).text());
        }
        ScalarNode heading = header.headings().get(candidates.get(first));
        if (candidates.size() > 1 || !heading.text().matches("(?i)t|time|date")) {
            diagnostics.note(header.fileName() + ": the column " + heading.describe()
                    + " is taken as the model's time; 'time' under 'data' names another");
        }
        return heading;
    }

    private static boolean isDates(TableHeader header, int column) {
        return header.headings().get(column).text().toLowerCase(Locale.ROOT).endsWith("date");
    }
}
