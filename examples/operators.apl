⍝ Applies its operand twice.
Twice←{⍺⍺ ⍺⍺ ⍵}
⍝ The items for which the operand holds, up to a count.
FirstWhere←{⍵⍵↑(⍺⍺¨⍵)/⍵}
even←{0=2|⍵}FirstWhere 5
