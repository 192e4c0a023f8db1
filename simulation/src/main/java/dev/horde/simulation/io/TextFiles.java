package dev.horde.simulation.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads text files and detects their encoding. All input bytes are decoded here. It accepts any byte-order mark, UTF-8,
 * UTF-16, Windows-1252 and any line ends.
 */
public final class TextFiles {
    private record ByteOrderMark(String hex, String charset) {}

    private static final List<ByteOrderMark> BYTE_ORDER_MARKS = List.of(
            new ByteOrderMark("fffe0000", "UTF-32LE"),
            new ByteOrderMark("0000feff", "UTF-32BE"),
            new ByteOrderMark("fffe", "UTF-16LE"),
            new ByteOrderMark("feff", "UTF-16BE"));
    private static final Pattern NON_ASCII_OUTSIDE_COMMENTS = Pattern.compile("(?m)^[^#\\n]*?[^\\p{ASCII}]");
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\\n\\t]]");

    private TextFiles() {}

    /** Reads a file. If it cannot be read, the error is reported at {@code referencedAt}. */
    public static Source read(Path file, Span referencedAt, DiagnosticCollector diagnostics) {
        return decode(file.toString(), bytes(file, referencedAt), diagnostics);
    }

    public static byte[] bytes(Path file, Span referencedAt) {
        if (Files.isDirectory(file)) {
            throw new InvalidInputException(
                    ErrorCode.FILE, referencedAt, "'" + file + "' is a folder", "name a file in it");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(Limits.FILE_BYTES + 1);
            if (bytes.length > Limits.FILE_BYTES) {
                throw tooLarge(file.toString(), referencedAt);
            }
            return bytes;
        } catch (NoSuchFileException e) {
            String hint = NameSuggestions.didYouMean(String.valueOf(file.getFileName()), siblingNames(file))
                    .orElse("check the path; a path inside a file is relative to that file's folder");
            throw new InvalidInputException(ErrorCode.FILE, referencedAt, "there is no file '" + file + "'", hint);
        } catch (IOException e) {
            throw new InvalidInputException(
                    ErrorCode.FILE,
                    referencedAt,
                    "cannot read '" + file + "': " + SystemErrors.explain(e),
                    "check its path and permissions");
        }
    }

    public static Source decode(String name, byte[] bytes, DiagnosticCollector diagnostics) {
        Span file = new Source(name, "").start();
        if (bytes.length > Limits.FILE_BYTES) {
            throw tooLarge(name, file);
        }
        String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (head.equals("504b0304") || head.equals("d0cf11e0")) {
            throw new InvalidInputException(
                    ErrorCode.ENCODING, file, "this is a workbook or an archive, not text", "save it as CSV or YAML");
        }
        Charset charset = BYTE_ORDER_MARKS.stream()
                .filter(mark -> head.startsWith(mark.hex()))
                .findFirst()
                .map(mark -> Charset.forName(mark.charset()))
                .orElseGet(() -> detectCharset(bytes));
        try {
            return normalise(
                    name, charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
        } catch (CharacterCodingException e) {
            if (!charset.equals(UTF_8) || head.startsWith("efbbbf")) {
                throw new InvalidInputException(
                        ErrorCode.ENCODING,
                        file,
                        "the text starts as " + charset + " but is damaged or truncated",
                        "save it again as UTF-8");
            }
            return decodeWindows1252(name, bytes, diagnostics);
        }
    }

    /** Detects UTF-16 without a byte-order mark from the zero byte in each ASCII character. */
    private static Charset detectCharset(byte[] bytes) {
        int[] zeros = new int[2];
        int length = Math.min(bytes.length, 400);
        for (int i = 0; i < length; i++) {
            zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
        }
        if (Math.abs(zeros[0] - zeros[1]) <= length / 8) {
            return UTF_8;
        }
        return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }

    /**
     * Decodes as Windows-1252, which is a guess, because a file does not name its code page. Digits and operators are
     * the same in all code pages, so only letters can be decoded wrongly.
     */
    private static Source decodeWindows1252(String name, byte[] bytes, DiagnosticCollector diagnostics) {
        Source source = normalise(name, new String(bytes, Charset.forName("windows-1252")));
        Matcher nonAscii = NON_ASCII_OUTSIDE_COMMENTS.matcher(source.text());
        if (nonAscii.find()) {
            Span letter = new Span(source, nonAscii.end() - 1, nonAscii.end());
            diagnostics.note(name + ":" + letter.line() + ":" + letter.column()
                    + ": not UTF-8, so read in the code page Windows-1252; if '"
                    + source.text().charAt(letter.from())
                    + "' is the wrong letter, save the file as UTF-8");
        }
        return source;
    }

    /** Normalises line ends, spaces and Unicode forms, and removes the invisible characters that editors add. */
    public static Source normalise(String name, String raw) {
        int end = raw.length();
        while (end > 0 && (raw.charAt(end - 1) == 0 || raw.charAt(end - 1) == 0x1a)) {
            end--;
        }
        String text = raw.substring(0, end)
                .replaceAll("\\r{1,2}\\n|[\\r\\u0085\\u2028\\u2029]", "\n")
                .replaceAll("[\\uFEFF\\u200B\\u200E\\u200F\\u2060]", "")
                .replaceAll("[\\u00A0\\u2007\\u2009\\u202F]", " ");
        Source source = new Source(name, Normalizer.normalize(text, Normalizer.Form.NFC));
        Matcher control = CONTROL.matcher(source.text());
        if (control.find()) {
            String character =
                    String.format(Locale.ROOT, "U+%04X", (int) control.group().charAt(0));
            throw new InvalidInputException(
                    ErrorCode.ENCODING,
                    new Span(source, control.start(), control.end()),
                    "the control character " + character + " is not text",
                    "remove it, or save the file as plain UTF-8 text");
        }
        return source;
    }

    private static InvalidInputException tooLarge(String name, Span span) {
        return new InvalidInputException(
                ErrorCode.LIMIT,
                span,
                "'" + name + "' is over the limit of " + (Limits.FILE_BYTES >> 20) + " MiB for a file",
                "use ranges and strata in place of long lists");
    }

    private static List<String> siblingNames(Path file) {
        String[] names = file.toAbsolutePath().resolveSibling(".").toFile().list();
        return names == null ? List.of() : Stream.of(names).sorted().toList();
    }
}
