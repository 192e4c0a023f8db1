package dev.horde.output.score;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableHeader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The columns by which the data are joined to the forecasts, by their positions in the data.
 *
 * @param joined the data's column for each task column that both have
 */
record DataColumns(int date, int value, Map<String, Integer> joined) {
    static final List<String> VALUE_NAMES = List.of("value", "observation", "oracle_value");

    private static final List<String> DATE_NAMES = List.of("date", "target_end_date", "target_date");

    static DataColumns find(InputTable data, List<Forecast> forecasts, ScoreOptions options) {
        TableHeader header = data.header();
        int date = findOne(data, options.dateColumn(), DATE_NAMES, "--date-column");
        int value = findOne(data, options.valueColumn(), VALUE_NAMES, "--value-column");
        List<String> taskColumns = forecasts.stream()
                .flatMap(forecast -> forecast.task().keySet().stream())
                .distinct()
                .filter(column -> !ForecastReader.DATE_COLUMNS.contains(column))
                .toList();
        Map<String, Integer> joined = new LinkedHashMap<>();
        for (String column : taskColumns) {
            int position = header.indexOf(column);
            if (position >= 0 && position != date && position != value) {
                joined.put(column, header.requireColumn(header.headings().get(position)));
            }
        }
        for (ScalarNode join : options.joins()) {
            String[] names = join.text().split("=", 2);
            if (names.length < 2) {
                throw join.unexpected("a task column and the data's name for it, such as location=fips");
            }
            joined.put(
                    new ScalarNode(names[0].strip().toLowerCase(Locale.ROOT), join.span())
                            .oneOf("a task column of the forecasts", taskColumns),
                    header.requireColumn(new ScalarNode(names[1].strip(), join.span())));
        }
        taskColumns.stream()
                .filter(column -> !joined.containsKey(column) && !ForecastReader.isTimeColumn(column))
                .forEach(column -> requireOneLabel(column, forecasts, header));
        return new DataColumns(date, value, joined);
    }

    private static int findOne(InputTable data, Optional<ScalarNode> given, List<String> usual, String option) {
        if (given.isPresent()) {
            return data.header().requireColumn(given.get());
        }
        List<String> found = data.names().stream().filter(usual::contains).toList();
        if (found.size() != 1) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    data.header().headings().get(0).span(),
                    found.isEmpty()
                            ? "the data have no column that is called " + String.join(" or ", usual)
                            : "the data have both " + String.join(" and ", found) + ", and either could be meant",
                    "name the right column with " + option);
        }
        return data.names().indexOf(found.get(0));
    }

    /** Tasks that differ in a column which the data lack would be scored against the same number. */
    private static void requireOneLabel(String column, List<Forecast> forecasts, TableHeader header) {
        List<String> labels = forecasts.stream()
                .map(forecast -> forecast.label(column))
                .distinct()
                .map(label -> label.isEmpty() ? "NA" : label)
                .toList();
        if (labels.size() > 1) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    header.headings().get(0).span(),
                    "the data have no column '" + column + "' to tell the forecasts' " + NameSuggestions.list(labels)
                            + " apart",
                    "choose the one that the data are of, as in --where '" + column + "=" + labels.get(0)
                            + "', or name the data's column with --join " + column + "=COLUMN");
        }
    }

    String describe(TableHeader header) {
        List<String> keys = new ArrayList<>(List.of("the target date to " + header.describe(date)));
        joined.forEach((column, position) -> keys.add("'" + column + "' to " + header.describe(position)));
        return "Matched " + String.join(", ", keys) + " of " + header.fileName() + ", whose values are under "
                + header.describe(value) + ".";
    }
}
