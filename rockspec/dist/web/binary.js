// Reads and edits WebAssembly binaries.
/* exported fingerprint, withStackPointerExported, withMemoryShared, needsOf */

const FIRST_SECTION = 8, EXPORT_SECTION = 7, GLOBAL = 3, SHARED = 2;

// Reads LEB128 numbers.
function cursor(bytes, at) {
  return {
    at,
    next() {
      for (let number = 0, scale = 1; ; scale *= 128) {
        const byte = bytes[this.at++];
        number += (byte & 127) * scale;
        if (byte < 128) return number;
      }
    },
  };
}

function encoded(number) {
  return number < 128 ? [number] : [number & 127 | 128, ...encoded(number >>> 7)];
}

function encodedName(name) {
  return [name.length, ...new TextEncoder().encode(name)];
}

// The length and FNV-1a. crypto.subtle is missing on pages that are served without TLS.
function fingerprint(bytes) {
  let hash = 0x811c9dc5;
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return `${bytes.length} ${(hash >>> 0).toString(16)}`;
}

// In the runtimes that are known, the C stack pointer is global 0.
function withStackPointerExported(bytes) {
  for (const read = cursor(bytes, FIRST_SECTION); ;) {
    const start = read.at, section = read.next(), size = read.next(), end = read.at + size;
    if (section === EXPORT_SECTION) {
      const count = read.next();
      const body = [...encoded(count + 1), ...bytes.subarray(read.at, end), ...encodedName("stackPointer"), GLOBAL, 0];
      const edited = Uint8Array.from([section, ...encoded(body.length), ...body]);
      return new Blob([bytes.subarray(0, start), edited, bytes.subarray(end)]).arrayBuffer();
    }
    read.at = end;
  }
}

// An import of a shared memory has to say so, in the flags that follow its name and kind.
function withMemoryShared(bytes) {
  const name = [...encodedName("env"), ...encodedName("memory")], edited = bytes.slice();
  const start = bytes.findIndex((_, at) => name.every((byte, i) => bytes[at + i] === byte));
  edited[start + name.length + 1] |= SHARED;
  return edited;
}

// The room that a relocatable module asks for.
function needsOf(module) {
  const read = cursor(new Uint8Array(WebAssembly.Module.customSections(module, "dylink.0")[0]), 0);
  const [, , bytes, alignmentBits, functions] = Array.from({ length: 5 }, () => read.next());
  return { bytes, alignment: 2 ** alignmentBits, functions };
}
