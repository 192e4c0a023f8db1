package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.ScalarNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Detects week, month and day numbers that have no year beside them and start again, as 51, 52, 1, 2 do. */
final class Wraparound {
    private final CalendarField field;
    private final List<Integer> numbers;

    /** The usual number of weeks or months in a year, or of days in a month or year. */
    private final int cycle;

    private Wraparound(CalendarField field, List<Integer> numbers) {
        this.field = field;
        this.numbers = numbers;
        cycle = switch (field) {
            case WEEK -> 52;
            case MONTH -> 12;
            default -> Collections.max(numbers) > 31 ? 365 : 30;
        };
    }

    /** Returns nothing unless the cells could be weeks or months of a year, or days of a month or year. */
    static Optional<Wraparound> of(ScalarNode heading, List<ScalarNode> cells) {
        return Stream.of(CalendarField.DAY, CalendarField.WEEK, CalendarField.MONTH)
                .filter(field -> field.isMentionedIn(heading.text()))
                .findFirst()
                .flatMap(field -> Optional.of(cells.stream()
                                .flatMap(cell -> CalendarText.part(field, cell.text()).stream())
                                .toList())
                        .filter(numbers -> numbers.size() == cells.size())
                        .map(numbers -> new Wraparound(field, numbers)))
                .filter(found -> Collections.max(found.numbers) <= found.cycle + (found.cycle == 12 ? 0 : 1));
    }

    static boolean wraps(HeadedTable table, int column) {
        return of(table.header().get(column), table.column(column))
                .filter(found -> found.countedOn().isPresent() || found.hasBothEndsOfAYear())
                .isPresent();
    }

    CalendarField field() {
        return field;
    }

    /** Whether the numbers run from one end of their range, as they do in several series that each lie within a year. */
    boolean startsAtAnEnd() {
        int smallest = Collections.min(numbers);
        return numbers.get(0) == smallest
                || (numbers.get(0).equals(Collections.max(numbers)) && numbers.get(numbers.size() - 1) == smallest);
    }

    /** Whether a number comes again after a new start, so that the rows may be repeats of one series. */
    boolean repeats() {
        return countedOn()
                .filter(counted ->
                        Set.copyOf(counted).size() > Set.copyOf(numbers).size())
                .isPresent();
    }

    /**
     * Returns the numbers as they would be if they had counted on, or nothing if they do not start again. The rows may
     * run forwards or backwards in time.
     */
    Optional<List<Integer>> countedOn() {
        return countOn(numbers).or(() -> countOn(reversed(numbers)).map(Wraparound::reversed));
    }

    private Optional<List<Integer>> countOn(List<Integer> order) {
        // Numbers that never repeat cannot be several series, so a longer gap around New Year is believed.
        int longestGap =
                field == CalendarField.DAY ? 7 : Set.copyOf(order).size() == order.size() ? cycle / 2 : cycle / 4;
        List<Integer> counted = new ArrayList<>(List.of(order.get(0)));
        int offset = 0;
        int longSteps = 0;
        for (int i = 1; i < order.size(); i++) {
            int previous = order.get(i - 1);
            int next = order.get(i);
            if (next < previous) {
                if (next + cycle - previous > longestGap) {
                    return Optional.empty();
                }
                offset += Math.max(cycle, previous) + (next == 0 ? 1 : 0);
            }
            longSteps += next - previous > longestGap ? 1 : 0;
            counted.add(next + offset);
        }
        return offset > 0 && 4 * longSteps < order.size() ? Optional.of(counted) : Optional.empty();
    }

    /** Whether the numbers are the end of a year and the start of one, with a long gap between and no other. */
    boolean hasBothEndsOfAYear() {
        List<Integer> sorted = numbers.stream().distinct().sorted().toList();
        List<Integer> gaps = IntStream.range(1, sorted.size())
                .mapToObj(i -> sorted.get(i) - sorted.get(i - 1))
                .filter(gap -> gap > 2)
                .toList();
        return field != CalendarField.DAY
                && sorted.size() > 3
                && gaps.size() == 1
                && gaps.get(0) >= cycle / 4
                && sorted.get(0) + cycle - sorted.get(sorted.size() - 1) <= 2;
    }

    private static List<Integer> reversed(List<Integer> list) {
        List<Integer> copy = new ArrayList<>(list);
        Collections.reverse(copy);
        return copy;
    }
}
