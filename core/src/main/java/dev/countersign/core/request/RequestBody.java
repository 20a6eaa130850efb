package dev.countersign.core.request;

import org.jspecify.annotations.Nullable;

/** A request's body, or the part of it that the verifier knows, such as its length or digests. */
public sealed interface RequestBody {
    RequestBody EMPTY = new Bytes(new byte[0]);

    /** The array is not copied, so nobody may change it afterwards. */
    static RequestBody of(byte[] bytes) {
        return new Bytes(bytes);
    }

    /** A body that a proxy reported but did not send us. A negative length means unknown. */
    static RequestBody unseen(long length) {
        return length == 0 ? EMPTY : new Unseen(Math.max(-1, length));
    }

    /** A body that is still to be read. A negative length is an unknown one. */
    static RequestBody pending(long length) {
        return length == 0 ? EMPTY : new Pending(Math.max(-1, length));
    }

    /** The length in bytes, or -1 if it is not known. */
    long length();

    /** The whole body. */
    record Bytes(byte[] bytes) implements RequestBody {
        @Override
        public long length() {
            return bytes.length;
        }
    }

    /** Only the headers have been read so far. */
    record Pending(long length) implements RequestBody {}

    /** The digests of a body that is kept outside memory. SHA-512 is there only if the request names it. */
    record Hashed(long length, byte[] sha256, byte @Nullable [] sha512) implements RequestBody {}

    /** A body that only the proxy has seen. */
    record Unseen(long length) implements RequestBody {}
}
