package dev.horde.cli;

import dev.horde.client.error.RefusedException;
import dev.horde.server.AccessPolicy;
import dev.horde.server.LiveServer;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.TextFiles;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for the live page's address, port and token. */
final class PageOptions {
    @Option(names = "--page-port", paramLabel = "N", description = "The live page's port (default: a free one).")
    int port;

    @Option(
            names = "--listen",
            paramLabel = "ADDRESS",
            description = "The live page's address (default: 127.0.0.1). A non-loopback address needs a token.")
    String address = "127.0.0.1";

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "A file with the secret that users of the live page must give.")
    @Nullable
    Path token;

    LiveServer open() {
        Optional<String> secret = Optional.ofNullable(token)
                .map(file -> TextFiles.read(file, new Source("--token-file", "").start(), new DiagnosticCollector())
                        .text()
                        .strip());
        try {
            return new LiveServer(new AccessPolicy(InetAddress.getByName(address), secret), port);
        } catch (UnknownHostException e) {
            throw new RefusedException(
                    "--listen needs an address of this machine, but got '" + Diagnostic.sanitize(address) + "'.");
        }
    }
}
