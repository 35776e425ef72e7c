// The project that the editor's tests look at.

export const SAMPLE = {
  "shop.nimble": 'srcDir = "src"\nbin = @["app"]\n',
  "src/app.nim": `
    ## The shop's program.
    import std/[strutils,
      tables]
    import stock, boxes

    include report

    proc restock(shelf: var Shelf, count: int) =
      let apple = newItem("äpfel 🍎", 3)
      var total_count = 0
      for i in 1 .. count:
        shelf.add(apple, times = i)
        totalCount += i
      echo "🍎 ", totalcount, " ", apple.price

    proc main() =
      var shelf: Shelf
      restock(shelf, 2)
      let boxed = box(shelf.items[0])
      let counts = {"a": 1}.toTable
      twice:
        echo boxed.unbox.name.toUpperAscii, counts["a"]
      echo describe(1), describe("x"), stock.cost(boxed.unbox), summary(shelf)
      echo doubled(21), fresh, largest(@[1, 2])

    when defined(windows):
      echo cost(newItem("pane", 1))

    main()
  `,
  "src/stock.nim": `
    ## Items, and where they are kept.

    type
      Grade* = enum
        fresh, ## Picked today.
        stale
      Item* = object
        ## One thing for sale.
        name*: string
        price*: int ## In cents.
        secret: int
      Shelf* = object
        items*: seq[Item]

    proc cost*(item: Item): int

    proc newItem*(name: string, price: int): Item =
      ## Makes an item, which must not be free.
      if price <= 0: raise newException(ValueError, "free")
      Item(name: name, price: price)

    proc add*(shelf: var Shelf, item: Item, times = 1) =
      for _ in 1 .. times: shelf.items.add item

    proc cost*(item: Item): int = item.price + item.secret

    proc describe*(x: int): string = "int"
    proc describe*(x: string): string = "string"
    proc describe*[T](x: T): string = "other"
  `,
  "src/boxes.nim": `
    import std/macros

    type Box*[T] = object
      content: T
      opened: int

    proc box*[T](value: T): Box[T] = Box[T](content: value)

    proc unbox*[T](b: Box[T]): T =
      let inside = b.content
      inside

    proc largest*[T](values: seq[T]): T =
      for value in values:
        if result < value: result = value

    proc neverUsed*[T](b: Box[T]): int =
      let times = b.opened
      times

    template twice*(body: untyped) =
      for round in 1 .. 2:
        body

    macro doubled*(x: int): int = infix(x, "*", newLit(2))
  `,
  "src/report.nim": `
    proc summary(shelf: Shelf): string =
      for item in shelf.items:
        result.add item.name & $item.cost
  `,
};
