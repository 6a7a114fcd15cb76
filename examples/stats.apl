⍝ Descriptive statistics. Run this file, or call its functions from Rust.
mean←+⌿÷≢
variance←{mean(⍵-mean ⍵)*2}
median←{sorted←⍵[⍋⍵] ⋄ mean sorted[⌈0.5×0 1+≢⍵]}

heights←158 172 165 181 169 175
'mean' 'variance' 'median',⍪(mean,variance,median)heights
