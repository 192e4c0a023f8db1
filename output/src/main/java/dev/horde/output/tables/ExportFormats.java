package dev.horde.output.tables;

import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The formats in which a result is exported, in addition to its CSV tables. */
public record ExportFormats(boolean parquet, Optional<HubverseTable> hubverse, Optional<SubmissionFile> submission) {
    public static final ExportFormats NONE = new ExportFormats(false, Optional.empty());

    public ExportFormats(boolean parquet, Optional<HubverseTable> hubverse) {
        this(parquet, hubverse, Optional.empty());
    }

    public ExportFormats with(SubmissionFile file) {
        return new ExportFormats(parquet, hubverse, Optional.of(file));
    }

    /** The files that a result may have with these exports, for its {@link OutputFolder}. */
    public List<String> fileNames() {
        List<String> names = new ArrayList<>(OutputFolder.RESULT);
        submission.ifPresent(file -> names.addAll(names.indexOf(OutputFolder.REPORT), file.replacedNames()));
        return List.copyOf(names);
    }

    public boolean writesParquet() {
        return parquet || submission.filter(SubmissionFile::isParquet).isPresent();
    }

    /** Checks that the sweep can be exported in these formats, and returns this object. */
    public ExportFormats checked(Sweep sweep) {
        hubverse.ifPresent(table -> table.spec(sweep));
        return this;
    }
}
