import std/strutils
import stock

var shop: Stock
shop.receive("pencils", 120, 35)
shop.receive("notebooks", 40, 250)
shop.receive("staplers", 3, 899)
shop.sell("pencils", 20)
try:
  shop.sell("staplers", 5)
except ValueError as error:
  echo "refused: ", error.msg

for article in shop.mostValuableFirst:
  echo article.name.alignLeft(12), article.describe
