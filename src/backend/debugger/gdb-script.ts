// The script that an executable with debug information carries for gdb: it prints Nim's values and steps over the runtime.
import { quote } from "../c/names.ts";
import { GENERATED_FILE } from "./source-lines.ts";

const SCRIPT = `
import gdb, re
from gdb.FrameDecorator import FrameDecorator

def about(name):
    return gdb.lookup_static_symbol(name + "_about").value()

def contents(value, pointer, is_view=False):
    if value.type.strip_typedefs().code == gdb.TYPE_CODE_PTR:
        length, start, header = int(value["len"]) if value else 0, int(value), 2
    else:
        length, start, header = int(value["len"]), int(value["p"]), 1
    offset = 0 if is_view else max(header * pointer.sizeof, pointer.target().alignof)
    return max(length, 0), gdb.Value(start + offset).cast(pointer)

class Text:
    def __init__(self, value):
        self.length, self.first = contents(value, gdb.lookup_type("char").pointer())
    def display_hint(self):
        return "string"
    def to_string(self):
        return self.first.lazy_string("utf-8", self.length) if self.length else ""

class Sequence:
    def __init__(self, value, name):
        self.kind = "openArray" if name.startswith("NimView") else "seq"
        self.length, self.first = contents(value, about(name).type, self.kind != "seq")
    def display_hint(self):
        return "array"
    def to_string(self):
        return "%s of %d" % (self.kind, self.length)
    def children(self):
        return ((str(i), self.first[i]) for i in range(self.length))

class Enum:
    def __init__(self, value, name):
        self.ordinal, self.names = str(int(value)), about(name).string("utf-8")
    def to_string(self):
        return dict(line.split(" ", 1) for line in self.names.splitlines()).get(self.ordinal, self.ordinal)

def printer(value):
    name = value.type.unqualified().name or ""
    if name == "NimText":
        return Text(value)
    if name.startswith(("NimSeq_", "NimView_")):
        return Sequence(value, name)
    if name.startswith("NimEnum_"):
        return Enum(value, name)

class Routine(FrameDecorator):
    def function(self):
        name = super().function()
        return re.sub("_[0-9a-v]{11}$", "", name) if isinstance(name, str) else name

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
