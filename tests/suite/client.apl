#!/usr/bin/env apl2rs
count←0
⍝ fn bump(by: i64) -> i64
Bump←{count+←⍵ ⋄ count}
∇Reset n
⍝ fn reset(to: u8)
count←n
∇
mean←+⌿÷≢
later←{⎕TSYNC{⍵+1}&⍵}
broken←{⍵=1:missing ⋄ ⍵}
:Namespace Text
Shout←{⍵,'!'}
:EndNamespace
'unprinted'
