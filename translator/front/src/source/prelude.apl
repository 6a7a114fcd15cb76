⍝ Built-ins that are written in APL. Each starts in the first column, and is compiled only where it is used.
⍝ They see their caller's system variables, so each allows for any ⎕IO and ⎕ML.
⎕LINK←{(⊂⍺),⊆⍵}
⎕CARTESIAN←{⊇∘.,/((⊂¨)¨⍵),⊂⊂⍬}
⎕PREFIXES←{cells←⍵ ⋄ {⍵↑cells}¨0…≢⍵}
⎕SUFFIXES←{cells←⍵ ⋄ {⍵↓cells}¨0…≢⍵}
⎕CUT←{
    cells←⍵ ⋄ starts←,⍺-⎕IO ⋄ lengths←(1↓starts,≢⍵)-starts
    ∨/0>starts,lengths:'the left argument of ⎕CUT must be ascending positions in the right'⎕SIGNAL 11
    starts{cells⌷⍨⊂⍺+⍳⍵}¨lengths
}
⎕CUTS←{
    cells←⍵ ⋄ kind←⍵⍵ ⋄ f←⍺⍺
    ~(⊂kind)∊¯3…3:'the right operand of ⎕CUTS must be a whole number from ¯3 to 3'⎕SIGNAL 11
    ⍝ A block, from the offsets of its corner and its sizes. It ends at the edges, and a negative size reverses it.
    block←{f cells⌷⍨⍺{⌽⍣(⍵<0)⊢⍺+⍳|⍵}¨(×⍵)×(|⍵)⌊0⌈((≢⍵)↑⍴cells)-⍺}
    rows←{2>≢⍴⍵:⍺(,⍵) ⋄ (⊣⌿⍵)(⊢⌿⍵)}
    subarray←{(corner sizes)←⎕IO rows ⍵ ⋄ (corner-⎕IO)block sizes}
    tiles←{
        (steps sizes)←1 rows ⍵
        room←((≢sizes)↑⍴cells)-(kind<0)×(|sizes)-1
        {(steps×(⊇⍵)-⎕IO)block sizes}⍤0⍳0⌈⌈room÷steps
    }
    ⍝ Kind 1 starts a piece at each marked cell and kind 2 ends one there. A negative kind leaves those cells out.
    pieces←{
        (≢⍵)≠≢cells:'⎕CUTS needs a mark for each cell'⎕SIGNAL 5
        marks←(⍸⍵)-⎕IO ⋄ omits←kind<0
        1=|kind:(marks+omits){(,⍺)block,⍵-⍺}⍤0⊢1↓marks,≢⍵
        (¯1↓0,marks+1){(,⍺)block,⍵-⍺}⍤0⊢marks+~omits
    }
    ⍺←{kind=0:-⍴⍵ ⋄ 3=|kind:(≢⍴⍵)⍴⌊/⍴⍵ ⋄ 0=≢⍵:⍬ ⋄ ⍵≡⍤¯1 99⊢(⎕IO+(2=|kind)×(≢⍵)-1)⌷⍵}⍵
    kind=0:subarray ⍺
    3=|kind:tiles ⍺
    pieces ⍺
}
⎕WITHE←{⍺←⍵ ⋄ right←⍵⍵ ⍵ ⋄ ⍺ ⍺⍺ right}
⎕IDENT←{⍺←⊢ ⋄ 2=⎕NC'⍺⍺':⍺⍺ ⋄ ⍺ ⍺⍺ ⍵}
⎕LEV←{⍺←⊢ ⋄ unused←⍵⍵ ⋄ ⍺(⍺⍺ ⎕IDENT)⍵}
⎕DEX←{⍺←⊢ ⋄ unused←⍺⍺ ⋄ ⍺(⍵⍵ ⎕IDENT)⍵}
