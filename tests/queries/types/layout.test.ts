// `sizeof` and `alignof` give Nim's values, and the C compiler lays the generated structs out the same way.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../../support/nimq.ts";

test("packed, aligned and empty objects have one layout in Nim and in C", async () => {
  const project = new Project({
    "main.nim": `
      type
        Packed {.packed, inheritable.} = object
          a: int8
        Child = object of Packed
          b: int32
        Union {.union, packed.} = object
          a {.align: 4.}: int8
          b: array[5, int16]
        Variant {.packed.} = object
          case k: bool
          of true:
            x {.align: 8.}: int8
          of false: y: int8
          e: int8
        Flexible = object
          data: UncheckedArray[int32]
        Empty = object
          a: array[0, int8]
      const nothing = (default(array[0, int]), Empty())
      var copy = nothing
      doAssert copy == nothing
      template show(T: typedesc) =
        var size, align: int
        {.emit: [size, "=sizeof(", T, ");", align, "=__alignof__(", T, ");"].}
        doAssert (size, align) == (sizeof(T), alignof(T)), $T
        stdout.write size, "/", align, " "
      proc main =
        show Packed
        show Child
        show Union
        show Variant
        show Flexible
        show Empty
        echo offsetOf(Flexible, data)
      main()
    `,
  });
  assert.equal(await project.run(), "9/1 16/4 12/4 24/8 4/4 1/1 4");
});
