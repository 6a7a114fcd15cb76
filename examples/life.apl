⍝ Conway's Life on a torus, as a train of rotations.
around←{⍵+(1⌽⍵)+¯1⌽⍵}
neighbourhood←⍉∘around∘⍉∘around
step←{n←neighbourhood ⍵ ⋄ (n=3)∨⍵∧n=4}

glider←6 6↑[0 1 0 ⋄ 0 0 1 ⋄ 1 1 1]
show←{'.#'[1+⍵]}
show¨glider((step⍣4)glider)((step⍣8)glider)
