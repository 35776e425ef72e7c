from std/options import some, `$`
export some, `$`
