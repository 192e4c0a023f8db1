package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.Labels;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.io.TextIndex;
import dev.horde.simulation.language.Stratum;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Matches the labels in a file to the groups of a stratum. It ignores what {@link Labels#normalise} does, unless that
 * would confuse two groups.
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
                normalised.intern(Labels.normalise(label));
            }
        }
        return normalised.size() < stratum.size() ? -1 : normalised.indexOf(Labels.normalise(text.substring(from, to)));
    }

    /** Returns the error for a label that is no group's. */
    InvalidInputException unknown(ScalarNode label) {
        String loose = Labels.withoutLeadingZeros(label.text());
        Optional<String> padded = stratum.groups().stream()
                .filter(group -> Labels.withoutLeadingZeros(group).equals(loose))
                .findFirst();
        return new InvalidInputException(
                ErrorCode.TABLE,
                label.span(),
                label.describe() + " is not a group of " + stratum.name(),
                padded.map(group -> "did you mean '" + group + "'? Labels are text, so write them alike everywhere;"
                                + " a spreadsheet drops zeros at the start unless the column is formatted as text")
                        .orElseGet(() -> NameSuggestions.suggest(label.text(), stratum.groups())));
    }
}
