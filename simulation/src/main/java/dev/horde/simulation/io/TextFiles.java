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
import java.util.Arrays;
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

    /** Text whose characters are all below this is in Unicode's normal form C. */
    private static final char FIRST_COMBINING_MARK = 0x300;

    private static final char REPLACEMENT_CHARACTER = 0xfffd;
    private static final int BLOCK_LENGTH = 128;

    private TextFiles() {}

    /** Reads a file. If it cannot be read, the error is reported at {@code referencedAt}. */
    public static Source read(Path file, Span referencedAt, DiagnosticCollector diagnostics) {
        return read(file, Limits.FILE_BYTES, referencedAt, diagnostics);
    }

    public static Source read(Path file, int maxBytes, Span referencedAt, DiagnosticCollector diagnostics) {
        return decode(file.toString(), bytes(file, maxBytes, referencedAt), diagnostics);
    }

    public static byte[] bytes(Path file, Span referencedAt) {
        return bytes(file, Limits.FILE_BYTES, referencedAt);
    }

    private static byte[] bytes(Path file, int maxBytes, Span referencedAt) {
        if (Files.isDirectory(file)) {
            throw new InvalidInputException(
                    ErrorCode.FILE, referencedAt, "'" + file + "' is a folder", "name a file in it");
        }
        try (InputStream in = Files.newInputStream(file)) {
            long size = Files.size(file);
            if (size > maxBytes) {
                throw tooLarge(file.toString(), maxBytes, referencedAt);
            }
            // A pipe has no size, and is read until it ends.
            byte[] bytes = size > 0 ? readFully(in, (int) size) : in.readNBytes(maxBytes + 1);
            if (bytes.length > maxBytes) {
                throw tooLarge(file.toString(), maxBytes, referencedAt);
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

    /** Reads in pieces, since the JDK passes each piece through a native buffer of its size. */
    private static byte[] readFully(InputStream in, int size) throws IOException {
        byte[] bytes = new byte[size];
        for (int at = 0, count; at < size; at += count) {
            count = in.read(bytes, at, Math.min(size - at, 1 << 20));
            if (count < 0) {
                return Arrays.copyOf(bytes, at);
            }
        }
        return bytes;
    }

    public static Source decode(String name, byte[] bytes, DiagnosticCollector diagnostics) {
        if (isPlainAscii(bytes)) {
            return new Source(name, new String(bytes, StandardCharsets.ISO_8859_1));
        }
        Span file = new Source(name, "").start();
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
            // The constructor is quicker and needs less memory than a decoder, but replaces what it cannot decode.
            String text = new String(bytes, charset);
            return normalise(
                    name,
                    text.indexOf(REPLACEMENT_CHARACTER) < 0
                            ? text
                            : charset.newDecoder()
                                    .decode(ByteBuffer.wrap(bytes))
                                    .toString());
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

    /**
     * Whether the bytes are all printable ASCII, tabs and line feeds, so that there is nothing to detect or normalise.
     * The JIT compiler gets to a method that is called for each block much sooner than to one long loop.
     */
    private static boolean isPlainAscii(byte[] bytes) {
        int from = 0;
        while (from < bytes.length && isPlainAscii(bytes, from, Math.min(bytes.length, from + BLOCK_LENGTH))) {
            from += BLOCK_LENGTH;
        }
        return from >= bytes.length;
    }

    private static boolean isPlainAscii(byte[] bytes, int from, int to) {
        for (int at = from; at < to; at++) {
            byte next = bytes[at];
            if (next < ' ' ? next != '\n' && next != '\t' : next > '~') {
                return false;
            }
        }
        return true;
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
        StringBuilder changed = new StringBuilder();
        int copied = 0;
        boolean mayCombine = false;
        boolean hasControl = false;
        for (int at = nextUnusual(raw, 0, end); at < end; at = nextUnusual(raw, at + 1, end)) {
            char next = raw.charAt(at);
            String replacement = switch (next) {
                case '\r' -> raw.startsWith("\n", at + 1) || raw.startsWith("\r\n", at + 1) ? "" : "\n";
                case 0x85, 0x2028, 0x2029 -> "\n";
                case 0xfeff, 0x200b, 0x200e, 0x200f, 0x2060 -> "";
                case 0xa0, 0x2007, 0x2009, 0x202f -> " ";
                default -> null;
            };
            if (replacement == null) {
                mayCombine |= next >= FIRST_COMBINING_MARK;
                hasControl |= isControl(next);
            } else {
                changed.ensureCapacity(end);
                changed.append(raw, copied, at).append(replacement);
                copied = at + 1;
            }
        }
        String text = copied == 0
                ? raw.substring(0, end)
                : changed.append(raw, copied, end).toString();
        Source source = new Source(name, mayCombine ? Normalizer.normalize(text, Normalizer.Form.NFC) : text);
        if (hasControl) {
            throw controlCharacter(source);
        }
        return source;
    }

    /** Returns the offset of the next character that is not printable ASCII, a tab or a line feed. */
    private static int nextUnusual(String text, int from, int to) {
        for (int at = from; at < to; at++) {
            char next = text.charAt(at);
            if (next > '~' || (next < ' ' && next != '\n' && next != '\t')) {
                return at;
            }
        }
        return to;
    }

    private static boolean isControl(char character) {
        return Character.isISOControl(character) && character != '\n' && character != '\t';
    }

    private static InvalidInputException controlCharacter(Source source) {
        int at = 0;
        while (!isControl(source.text().charAt(at))) {
            at++;
        }
        String character =
                String.format(Locale.ROOT, "U+%04X", (int) source.text().charAt(at));
        return new InvalidInputException(
                ErrorCode.ENCODING,
                new Span(source, at, at + 1),
                "the control character " + character + " is not text",
                "remove it, or save the file as plain UTF-8 text");
    }

    static InvalidInputException tooLarge(String name, int maxBytes, Span span) {
        return new InvalidInputException(
                ErrorCode.LIMIT,
                span,
                "'" + name + "' is over the limit of " + (maxBytes >> 20) + " MiB for a file",
                maxBytes == Limits.TABLE_BYTES
                        ? "remove the rows and columns that the sweep does not use"
                        : "use ranges, strata and long tables in place of long lists");
    }

    private static List<String> siblingNames(Path file) {
        String[] names = file.toAbsolutePath().resolveSibling(".").toFile().list();
        return names == null ? List.of() : Stream.of(names).sorted().toList();
    }
}
