const mlevel* = 10
