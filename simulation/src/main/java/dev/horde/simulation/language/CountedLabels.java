package dev.horde.simulation.language;

import java.util.AbstractList;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** The labels 1, 2, ... of a stratum that is given as a count. Each is made when it is asked for. */
final class CountedLabels extends AbstractList<String> implements RandomAccess {
    private final int size;

    CountedLabels(int size) {
        this.size = size;
    }

    @Override
    public String get(int position) {
        return Integer.toString(Objects.checkIndex(position, size) + 1);
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public int indexOf(@Nullable Object other) {
        return other instanceof String label ? position(label, 0, label.length()) : -1;
    }

    @Override
    public boolean contains(@Nullable Object other) {
        return indexOf(other) >= 0;
    }

    /** Returns the position of the label in a part of a text, or -1. Labels are text, so 06 and +6 are not 6. */
    int position(String text, int from, int to) {
        long number = 0;
        for (int i = from; i < to; i++) {
            int digit = text.charAt(i) - '0';
            number = 10 * number + digit;
            if (digit < 0 || digit > 9 || number == 0 || number > size) {
                return -1;
            }
        }
        return (int) number - 1;
    }
}
