## A shop's stock, by the name of each article.
import std/[algorithm, tables]

type
  Article* = object
    name*: string
    count*: int
    cents*: int

  Stock* = object
    articles: Table[string, Article]

proc receive*(stock: var Stock; name: string; count, cents: int) =
  stock.articles.mgetOrPut(name, Article(name: name, cents: cents)).count += count

proc sell*(stock: var Stock; name: string; count: int) =
  if stock.articles.getOrDefault(name).count < count:
    raise newException(ValueError, "not enough " & name)
  stock.articles[name].count -= count

proc value*(article: Article): int = article.count * article.cents

proc mostValuableFirst*(stock: Stock): seq[Article] =
  for article in stock.articles.values:
    result.add article
  result.sort(proc (a, b: Article): int = cmp(b.value, a.value))

proc describe*(article: Article): string =
  $article.count & " " & "in stock"
