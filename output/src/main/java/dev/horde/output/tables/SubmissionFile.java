package dev.horde.output.tables;

import dev.horde.simulation.statistics.ScenarioStatistics;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A file of a result that must obey someone else's rules. It is written when all scenarios have finished, and not at
 * all if the results break a rule.
 */
public interface SubmissionFile {
    /**
     * What became of the file. All texts are whole sentences.
     *
     * @param refusal why it was not written
     */
    record Outcome(Optional<String> refusal, List<String> warnings) {
        public static final Outcome NONE = new Outcome(Optional.empty(), List.of());
    }

    String fileName();

    /** The names of the earlier files that must not stay beside the new result, including its own. */
    List<String> replacedNames();

    boolean isParquet();

    /** Whether the file needs a scenario's result. */
    boolean uses(int scenario);

    /** Writes the file from the results of the scenarios that it uses. */
    Outcome write(Path file, Map<Integer, ScenarioStatistics> results) throws IOException;
}
