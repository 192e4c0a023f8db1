package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.io.TextIndex;
import dev.horde.simulation.language.Stratum;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Matches the labels in a file to the groups of a stratum. It ignores case, the kind of dash, and the ".0" that pandas
 * and NumPy add to whole numbers, unless that would confuse two groups. Zeros at the start always count.
 */
final class LabelMatcher implements TableRows.Lookup {
    private final Stratum stratum;

    /** The groups' labels, normalised. They are made when the first label is not exactly a group's. */
    private @Nullable TextIndex normalised;

    LabelMatcher(Stratum stratum) {
        this.stratum = stratum;
    }

    int position(String label) {
        return position(label, 0, label.length());
    }

    @Override
    public int position(String text, int from, int to) {
        int exact = stratum.position(text, from, to);
        if (exact >= 0) {
            return exact;
        }
        if (normalised == null) {
            normalised = new TextIndex();
            for (String label : stratum.groups()) {
                normalised.intern(normalise(label));
            }
        }
        return normalised.size() < stratum.size() ? -1 : normalised.indexOf(normalise(text.substring(from, to)));
    }

    /** Returns the error for a label that is no group's. */
    InvalidInputException unknown(ScalarNode label) {
        String loose = withoutLeadingZeros(label.text());
        Optional<String> padded = stratum.groups().stream()
                .filter(group -> withoutLeadingZeros(group).equals(loose))
                .findFirst();
        return new InvalidInputException(
                ErrorCode.TABLE,
                label.span(),
                label.describe() + " is not a group of " + stratum.name(),
                padded.map(group -> "did you mean '" + group + "'? Labels are text, so write them alike everywhere;"
                                + " a spreadsheet drops zeros at the start unless the column is formatted as text")
                        .orElseGet(() -> NameSuggestions.suggest(label.text(), stratum.groups())));
    }

    /** Returns a form that is the same for labels that were probably meant to be one, such as 06, 6 and 6.0. */
    static String withoutLeadingZeros(String label) {
        String text = normalise(label);
        int start = 0;
        while (start + 1 < text.length() && text.charAt(start) == '0' && isDigit(text.charAt(start + 1))) {
            start++;
        }
        return text.substring(start);
    }

    private static String normalise(String label) {
        int mark = 0;
        while (mark < label.length() && isDigit(label.charAt(mark))) {
            mark++;
        }
        int end = mark + 1;
        while (end < label.length() && label.charAt(end) == '0') {
            end++;
        }
        boolean isWhole = mark > 0
                && end > mark + 1
                && end == label.length()
                && (label.charAt(mark) == '.' || label.charAt(mark) == ',');
        return isWhole
                ? label.substring(0, mark)
                : label.toLowerCase(Locale.ROOT).replace('–', '-');
    }

    private static boolean isDigit(char character) {
        return character >= '0' && character <= '9';
    }
}
