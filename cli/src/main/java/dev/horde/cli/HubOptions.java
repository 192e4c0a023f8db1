package dev.horde.cli;

import dev.horde.client.error.RefusedException;
import dev.horde.output.hub.HubPreparation;
import dev.horde.output.hub.HubRound;
import dev.horde.output.hub.HubSubmission;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.sweep.Sweep;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name a hub and one of its rounds. */
final class HubOptions {
    @Option(
            names = "--hub",
            paramLabel = "JSON",
            description = "The tasks.json of the forecast or scenario hub that the sweep's key 'hub' is for.")
    @Nullable
    Path tasks;

    @Option(
            names = "--reference-date",
            paramLabel = "DATE",
            description = "The id of the hub's round. It may be left out if the hub has only one.")
    @Nullable
    String round;

    Optional<HubRound> read() {
        if (tasks == null && round != null) {
            throw new RefusedException("--reference-date needs --hub, with the hub's tasks.json.");
        }
        return Optional.ofNullable(tasks).map(file -> HubRound.read(file, round));
    }

    /** Returns the sweep with the quantiles and kept members that the round needs, if there is a round. */
    static Sweep prepare(Optional<HubRound> round, Sweep sweep, Console console) {
        return round.map(hub -> HubPreparation.prepare(hub, sweep, console::note))
                .orElse(sweep);
    }

    /** Returns the exports with the round's file, if there is a round. */
    static ExportFormats withSubmission(ExportFormats exports, Optional<HubRound> round, Sweep sweep, Console console) {
        if (round.isEmpty()) {
            return exports;
        }
        HubSubmission submission = HubSubmission.plan(round.get(), sweep);
        submission.notes().forEach(console::note);
        return exports.with(submission);
    }
}
