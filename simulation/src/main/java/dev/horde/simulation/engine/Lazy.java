package dev.horde.simulation.engine;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A lazily initialised value, which is computed once, on first use. Thread-safe. */
public final class Lazy<T> {
    private final Supplier<T> make;
    private volatile @Nullable T value;

    public Lazy(Supplier<T> make) {
        this.make = make;
    }

    public T get() {
        T known = value;
        return known != null ? known : makeOnce();
    }

    private synchronized T makeOnce() {
        T known = value;
        if (known == null) {
            known = make.get();
            value = known;
        }
        return known;
    }
}
