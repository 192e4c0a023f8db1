package dev.horde.simulation.io;

import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.Locale;

/** Puts the operating system's errors with files and ports into plain words. */
public final class SystemErrors {
    /** The cause of an error whose message has this phrase. */
    private record Wording(String phrase, String cause) {}

    private static final List<Wording> WORDINGS = List.of(
            new Wording("permission denied", "permission denied"),
            new Wording("not permitted", "permission denied"),
            new Wording("not a directory", "a part of the path is a file, not a folder"),
            new Wording("is a directory", "it is a folder"),
            new Wording("no such file", "a file or folder is missing"),
            new Wording("name too long", "the name is too long"),
            new Wording("symbolic links", "its symbolic links form a loop"),
            new Wording("no space left", "the disk is full"),
            new Wording("quota", "the disk quota is used up"),
            new Wording("file too large", "the file is larger than the system allows"),
            new Wording("read-only", "the disk is read-only"),
            new Wording("too many open files", "too many files are open"),
            new Wording("another process", "another program is using it"),
            new Wording("lock is taken", "its lock is taken"),
            new Wording("broken pipe", "the other end was closed"),
            new Wording("input/output error", "the disk or device failed"),
            new Wording("connection refused", "the connection was refused"),
            new Wording("connection reset", "the other end was closed"),
            new Wording("password", "the password of a key store or trust store is wrong"),
            new Wording("already in use", "it is already in use"),
            new Wording("assign requested address", "this machine does not have that address"),
            new Wording("port out of range", "ports go from 0 to 65535"),
            new Wording("port value out of range", "ports go from 0 to 65535"));

    private SystemErrors() {}

    /** Returns the cause of an error, or of the first {@link IOException} that led to it. */
    public static String explain(Throwable error) {
        if (!(error instanceof IOException) && error.getCause() != null) {
            return explain(error.getCause());
        }
        if (error instanceof FileAlreadyExistsException exists) {
            return exists.getFile() + " is a file";
        }
        if (error instanceof NotDirectoryException file) {
            return file.getFile() + " is a file";
        }
        if (error instanceof DirectoryNotEmptyException folder) {
            return "the folder " + folder.getFile() + " is not empty";
        }
        if (error instanceof NoSuchFileException missing) {
            return "there is no " + missing.getFile();
        }
        if (error instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (error instanceof UnknownHostException) {
            return "the host's name is unknown";
        }
        // The reason of an error in the file system is in the operating system's words, and has no path in it.
        String reason = error instanceof FileSystemException file ? file.getReason() : error.getMessage();
        return WORDINGS.stream()
                .filter(wording ->
                        String.valueOf(reason).toLowerCase(Locale.ROOT).contains(wording.phrase))
                .map(Wording::cause)
                .findFirst()
                .orElse(
                        error instanceof FileSystemException && reason != null
                                ? reason
                                : "the system reported an error");
    }
}
