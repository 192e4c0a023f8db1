package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.io.timeseries.DateParser;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.stream.DoubleStream;

/** Warns of values in a table that look like dates saved as numbers, which would be taken as times far past the end. */
final class NumericDateCheck {

    /** Numbers are taken for dates only if all of them would be this close to the start of the sweep. */
    private static final int MAX_YEARS = 3;

    private NumericDateCheck() {}

    /** Checks each column of a design, or one list. {@code path} is where the sweep names the file. */
    static <T extends Node> T checked(ScalarNode path, T values, DiagnosticCollector diagnostics) {
        if (values instanceof MappingNode columns) {
            columns.entries().forEach(column -> checked(path, column.value(), diagnostics));
        } else if (values instanceof SequenceNode list) {
            check(
                    path,
                    list.items().stream().mapToDouble(NumericDateCheck::wholeNumber),
                    list.items().size(),
                    diagnostics);
        }
        return values;
    }

    /** {@code numbers} of the values were written as numbers, and the others as ISO dates. */
    static void check(ScalarNode path, DoubleStream values, int numbers, DiagnosticCollector diagnostics) {
        SweepCalendar calendar = path.calendar();
        if (calendar == null || numbers == 0) {
            return;
        }
        double[] doubtful =
                values.filter(value -> looksLikeDate(value, calendar.start())).toArray();
        if (doubtful.length >= numbers) {
            diagnostics.warn(path.text() + ": values such as " + (long) doubtful[0]
                    + " are taken as plain numbers; if they are dates, write them like " + calendar.start());
        }
    }

    private static double wholeNumber(Node cell) {
        return cell instanceof ScalarNode number && number.text().matches("\\d+")
                ? Double.parseDouble(number.text())
                : Double.NaN;
    }

    private static boolean looksLikeDate(double value, LocalDate start) {
        long number = (long) value;
        long month = number / 100 % 100;
        long day = number % 100;
        boolean lacksSeparators = Math.abs(number / 10_000 - start.getYear()) <= MAX_YEARS
                && month >= 1
                && month <= 12
                && day >= 1
                && day <= 31;
        boolean countsDays =
                Math.abs(number - ChronoUnit.DAYS.between(DateParser.SERIAL_EPOCH, start)) <= 366 * MAX_YEARS;
        return value == Math.rint(value) && (lacksSeparators || countsDays);
    }
}
