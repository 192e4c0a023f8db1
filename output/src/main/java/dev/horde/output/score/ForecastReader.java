package dev.horde.output.score;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Reads the quantiles of files in the hubverse's model-output format. */
final class ForecastReader {
    static final List<String> DATE_COLUMNS = List.of("target_end_date", "target_date");
    static final List<String> REFERENCE_COLUMNS = List.of("reference_date", "origin_date", "forecast_date");

    private static final List<String> MODEL_COLUMNS = List.of("model_id", "model");
    private static final List<String> OUTPUT_COLUMNS = List.of("output_type", "output_type_id", "value");

    private record Key(String model, Map<String, String> task) {}

    private record Point(double level, double value) {}

    private record Rows(Span span, List<Point> points) {}

    private final ScoreOptions options;
    private final RowSelection selection;
    private final DiagnosticCollector diagnostics;
    private final Map<Key, Forecast> forecasts = new LinkedHashMap<>();
    private final Set<String> otherTypes = new TreeSet<>();

    /** Repeated labels share one string, since a hub's files have millions of them. */
    private final Map<String, String> labels = new HashMap<>();

    private int undated;

    private ForecastReader(ScoreOptions options, RowSelection selection, DiagnosticCollector diagnostics) {
        this.options = options;
        this.selection = selection;
        this.diagnostics = diagnostics;
    }

    /** Returns the forecasts that have a date. {@code role} is "the forecasts" or "the baseline", for notes. */
    static List<Forecast> read(
            List<Path> paths,
            String role,
            ScoreOptions options,
            RowSelection selection,
            DiagnosticCollector diagnostics)
            throws IOException {
        ForecastReader reader = new ForecastReader(options, selection, diagnostics);
        ForecastFiles.expand(paths, diagnostics).forEach(reader::readFile);
        if (!reader.otherTypes.isEmpty()) {
            diagnostics.note("only quantiles are scored, not the rows of " + role + " with the type "
                    + NameSuggestions.list(reader.otherTypes));
        }
        if (reader.undated > 0) {
            diagnostics.note("left out " + NumberText.counted(reader.undated, "task") + " of " + role
                    + " without a target date, such as a season's peak");
        }
        return List.copyOf(reader.forecasts.values());
    }

    private void readFile(Path file) {
        try (InputTable table = InputTable.open(file, List.of("value"), diagnostics)) {
            readRows(table, ForecastFiles.modelOf(file)).forEach((key, rows) -> add(key, rows, table.names()));
        }
    }

    private Map<Key, Rows> readRows(InputTable table, String modelOfFile) {
        List<String> names = table.names();
        Span start = table.header().headings().get(0).span();
        int[] outputs = OUTPUT_COLUMNS.stream()
                .mapToInt(name -> table.header().requireColumn(new ScalarNode(name, start)))
                .toArray();
        int modelColumn = first(MODEL_COLUMNS, names).map(names::indexOf).orElse(-1);
        List<String> taskNames = names.stream()
                .filter(name -> !name.isEmpty() && !OUTPUT_COLUMNS.contains(name) && !MODEL_COLUMNS.contains(name))
                .toList();
        int[] taskColumns = taskNames.stream()
                .mapToInt(name -> table.header().requireColumn(new ScalarNode(name, start)))
                .toArray();
        BooleanSupplier isUsed = selection.on(table);
        Map<Key, Rows> byTask = new LinkedHashMap<>();
        while (table.next()) {
            if (!isUsed.getAsBoolean()) {
                continue;
            }
            if (!table.label(outputs[0]).equals("quantile")) {
                otherTypes.add(table.cell(outputs[0]).text());
                continue;
            }
            Map<String, String> task = new LinkedHashMap<>();
            for (int i = 0; i < taskColumns.length; i++) {
                String label = table.label(taskColumns[i]);
                if (!label.isEmpty()) {
                    task.put(taskNames.get(i), labels.computeIfAbsent(label, same -> same));
                }
            }
            Key key = new Key(modelColumn < 0 ? modelOfFile : table.label(modelColumn), task);
            byTask.computeIfAbsent(key, absent -> new Rows(table.span(), new ArrayList<>()))
                    .points
                    .add(readPoint(table, outputs[1], outputs[2], task));
        }
        return byTask;
    }

    private static Point readPoint(InputTable table, int levelColumn, int valueColumn, Map<String, String> task) {
        Point point = new Point(table.number(levelColumn), table.number(valueColumn));
        if (!(point.level >= 0 && point.level <= 1) || Double.isNaN(point.value)) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    table.span(),
                    "a quantile of " + Forecast.describe(task) + " lacks a level from 0 to 1, or a value",
                    "correct the row, or leave its task out with --exclude");
        }
        return point;
    }

    private void add(Key key, Rows rows, List<String> columns) {
        Optional<LocalDate> date = dateOf(key.task, columns, rows.span);
        if (date.isEmpty()) {
            undated++;
            return;
        }
        rows.points.sort(Comparator.comparingDouble(Point::level));
        Quantiles quantiles = new Quantiles(
                rows.points.stream().mapToDouble(Point::level).toArray(),
                rows.points.stream().mapToDouble(Point::value).toArray());
        String subject = "the forecast of " + Forecast.describe(key.task);
        quantiles.defect().ifPresent(defect -> {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    rows.span,
                    subject + " " + defect,
                    "correct the file, or leave the task out with --exclude");
        });
        Forecast earlier = forecasts.put(key, new Forecast(key.model, key.task, date.get(), quantiles, rows.span));
        if (earlier != null) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    rows.span,
                    subject + " by " + key.model + " is also in "
                            + earlier.span().source().name(),
                    "leave one of the files out, or give each model's files their own name");
        }
    }

    private Optional<LocalDate> dateOf(Map<String, String> task, List<String> columns, Span span) {
        Optional<String> dateColumn = first(DATE_COLUMNS, columns);
        if (dateColumn.isPresent()) {
            return Optional.ofNullable(task.get(dateColumn.get())).map(text -> date(text, span));
        }
        String horizon = task.get(Forecast.HORIZON);
        if (horizon == null) {
            return Optional.empty();
        }
        Optional<String> reference = first(REFERENCE_COLUMNS, columns).map(task::get);
        if (options.horizonDays().isEmpty() || reference.isEmpty() || !horizon.matches("-?[0-9]{1,5}")) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    span,
                    "the file has no column target_end_date or target_date, so the dates of its horizons are not known",
                    "with whole horizons and a reference_date or an origin_date, give their length, as in"
                            + " --horizon-days 7, and --horizon-zero if horizon 0 is not that date");
        }
        return Optional.of(date(reference.get(), span)
                .plusDays(Long.parseLong(horizon) * options.horizonDays().getAsInt() + options.horizonZero()));
    }

    private static LocalDate date(String text, Span span) {
        ScalarNode cell = new ScalarNode(text, span);
        return SweepCalendar.isoDate(cell).orElseThrow(() -> cell.unexpected("a date such as 2026-11-21"));
    }

    private static Optional<String> first(List<String> wanted, List<String> columns) {
        return wanted.stream().filter(columns::contains).findFirst();
    }

    /** Whether a column says when a forecast was made or what day it is for, and not what is observed. */
    static boolean isTimeColumn(String column) {
        return Stream.of(DATE_COLUMNS, REFERENCE_COLUMNS, List.of(Forecast.HORIZON, "nowcast_date", "round_id"))
                .anyMatch(names -> names.contains(column));
    }
}
