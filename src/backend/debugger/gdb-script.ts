// The script that an executable with debug information carries for gdb: it prints Nim's values and steps over the runtime.
import { quote } from "../c/names.ts";
import { GENERATED_FILE } from "./source-lines.ts";

const SCRIPT = `
import functools, gdb, json, re
from gdb.FrameDecorator import FrameDecorator

def about(name):
    return gdb.lookup_static_symbol(name + "_about").value()

@functools.lru_cache(maxsize=None)
def described(name):
    symbol = gdb.lookup_static_symbol(name + "_about")
    return symbol and json.loads(symbol.value().string("utf-8"))

def contents(value, pointer, is_view=False):
    if value.type.strip_typedefs().code == gdb.TYPE_CODE_PTR:
        length, start, header = int(value["len"]) if value else 0, int(value), 2
    else:
        length, start, header = int(value["len"]), int(value["p"]), 1
    offset = 0 if is_view else max(header * pointer.sizeof, pointer.target().alignof)
    return max(length, 0), gdb.Value(start + offset).cast(pointer)

def numbered(values):
    return ((str(i), value) for i, value in enumerate(values))

class Text:
    def __init__(self, value):
        self.length, self.first = contents(value, gdb.lookup_type("char").pointer())
    def display_hint(self):
        return "string"
    def to_string(self):
        return self.first.lazy_string("utf-8", self.length) if self.length else ""

class Listing:
    def __init__(self, kind, length, values, hint="array"):
        self.kind, self.length, self.values, self.hint = kind, length, values, hint
    def display_hint(self):
        return self.hint
    def to_string(self):
        return "%s of %d" % (self.kind, self.length)
    def children(self):
        return numbered(self.values())

class Record:
    def __init__(self, fields):
        self.fields = fields
    def children(self):
        return iter(self.fields)

class Plain:
    def __init__(self, shown):
        self.shown = shown
    def to_string(self):
        return self.shown

def sequence(value, name):
    kind = "openArray" if name.startswith("NimView") else "seq"
    length, first = contents(value, about(name).type, kind != "seq")
    return Listing(kind, length, lambda: (first[i] for i in range(length)))

def bit_set(value, name):
    element, low = about(name).type.target(), int(about(name + "_low"))
    is_small = value.type.strip_typedefs().code == gdb.TYPE_CODE_INT
    bits = int(value) if is_small else sum(int(value["a"][i]) << 8 * i for i in range(value.type.sizeof))
    members = [gdb.Value(low + i).cast(element) for i in range(bits.bit_length()) if bits >> i & 1]
    return Listing("set", len(members), lambda: members)

def live_fields(value, members):
    for name, field, *branches in members:
        yield name, value[field]
        for ranges, inner in branches:
            if ranges is None or any(low <= int(value[field]) <= high for low, high in ranges):
                yield from live_fields(value, inner)
                break

def hashed(value, kind, used, shown, link):
    length, first = contents(value["data"], about(value["data"].type.unqualified().name).type)
    def slots():
        if link is None:
            yield from (first[i] for i in range(length))
        else:
            at = int(value["first"]) if length else -1
            for _ in range(length):
                if at < 0:
                    break
                yield first[at]
                at = int(first[at][link])
    values = lambda: (slot[field] for slot in slots() if int(slot[used]) for field in shown)
    return Listing(kind, int(value["counter"]), values, "map" if len(shown) == 2 else "array")

def option(value):
    has_flag = any(field.name == "has" for field in value.type.strip_typedefs().fields())
    held = value["val"]
    is_closure = held.type.strip_typedefs().code == gdb.TYPE_CODE_STRUCT
    is_some = value["has"] if has_flag else held[held.type.strip_typedefs().fields()[0]] if is_closure else held
    return Record([("some", held)]) if int(is_some) else Plain("none")

def structure(value, description):
    if "members" in description:
        return Record(list(live_fields(value, description["members"])))
    return hashed(value, **description) if "kind" in description else option(value)

def held(target):
    type = target.type.strip_typedefs()
    parts = type.code == gdb.TYPE_CODE_STRUCT and all(field.name for field in type.fields())
    return printer(target) or (Record([(f.name, target[f]) for f in type.fields()]) if parts else Plain(target))

def printer(value):
    name = value.type.unqualified().name or ""
    if name == "NimText":
        return Text(value)
    if name.startswith(("NimSeq_", "NimView_")):
        return sequence(value, name)
    if name.startswith("NimSet_"):
        return bit_set(value, name)
    if name.startswith("NimEnum_"):
        return Plain(described(name).get(str(int(value)), str(int(value))))
    if name.startswith(("NimHeld_", "NimHeldNumber_")):
        return held((value if name.startswith("NimHeld_") else value["at"]).dereference())
    type = value.type.strip_typedefs()
    description = type.code == gdb.TYPE_CODE_STRUCT and type.tag and described(type.tag)
    return structure(value, description) if description else None

class Routine(FrameDecorator):
    def function(self):
        name = super().function()
        tag = isinstance(name, str) and re.search("_[0-9a-v]{11}$", name)
        return (described("NimRoutine" + tag.group()) or name[:tag.start()]) if tag else name

class RoutineNames:
    name, priority, enabled = "nimq", 100, True
    def filter(self, frames):
        return map(Routine, frames)

program = gdb.current_objfile()
program.pretty_printers.append(printer)
program.frame_filters["nimq"] = RoutineNames()
for files in ("${GENERATED_FILE}", "lib/system.nim", "lib/system/*.nim"):
    gdb.execute("skip -gfile " + files, to_string=True)
`;

/** C that puts the script in the section where gdb looks for one. */
export function gdbScriptSection(): string {
  const directives = [
    `.pushsection ".debug_gdb_scripts","MS",%progbits,1`,
    ".byte 4",
    `.asciz ${quote(`nimq${SCRIPT}`)}`,
    ".popsection",
  ];
  return `#ifdef __ELF__\n__asm__(${quote(directives.join("\n"))});\n#endif\n`;
}
