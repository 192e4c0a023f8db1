package dev.horde.output.score;

import dev.horde.simulation.io.ScalarNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What is scored against what. The texts keep the names of the options that gave them, for messages.
 *
 * @param joins each is {@code task column=data column}, for a column that the data call by another name
 * @param kept each is {@code column=value,value}; only rows with one of the values are used
 * @param excluded the same form, for rows that are left out
 * @param horizonDays the length of a horizon, for files that have no column of target dates
 * @param horizonZero the days from the reference date to horizon 0, for those files
 */
public record ScoreOptions(
        List<Path> forecasts,
        List<Path> baseline,
        Path data,
        Optional<ScalarNode> dateColumn,
        Optional<ScalarNode> valueColumn,
        List<ScalarNode> joins,
        List<ScalarNode> kept,
        List<ScalarNode> excluded,
        OptionalInt horizonDays,
        int horizonZero) {}
