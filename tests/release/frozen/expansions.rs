pub fn array(x: &[f64]) -> Result<apl_runtime::Array, apl_runtime::Error> {
    match (
        apl_runtime::host::IntoFunction::into_function(|w: f64| w * 10.0),
        apl_runtime::host::Lend::lend(&x),
    ) {
        (apl_input_0, apl_input_1) => {
            mod generated {
                #[allow(unused_imports)]
                use apl_runtime::{
                    Array, Context, Error, Places, Site, fuse, host, prim, thread,
                    Function, Locate,
                };
                #[allow(clippy::approx_constant, clippy::eq_op)]
                pub fn run(
                    cx: &Context,
                    f: &impl Function,
                    x: &host::Argument<'_>,
                ) -> Result<Array, Error> {
                    let t1 = prim::join_along(cx, Array::float(0.5), x.view(), x.view())
                        .at(&LINE_1, 30)?;
                    let t2 = prim::Catenate.monadic(cx, t1).at(&LINE_1, 28)?;
                    let t3 = thread::Spawn(
                            || {
                                let x = x.detached()?;
                                thread::task(move |cx, _, right| task(cx, &x, right))
                            },
                            thread::absent,
                        )
                        .monadic(cx, Array::int(1))
                        .at(&LINE_1, 24)?;
                    let t4 = thread::Wait.monadic(cx, t3).at(&LINE_1, 13)?;
                    let t5 = prim::Catenate.dyadic(cx, t4, t2).at(&LINE_1, 27)?;
                    let t6 = fuse::tally(cx, [x.view()], |[x]| x).among(KERNEL_1)?;
                    let t7 = prim::Catenate.dyadic(cx, t6, t5).at(&LINE_1, 11)?;
                    let t8 = f.monadic(cx, Array::int(2)).at(&LINE_1, 2)?;
                    let t9 = prim::Catenate.dyadic(cx, t8, t7).at(&LINE_1, 6)?;
                    Ok(t9)
                }
                fn task(
                    cx: &Context,
                    x: &host::Argument<'_>,
                    omega: Array,
                ) -> Result<Array, Error> {
                    fuse::collect(cx, [x.view(), omega.view()], |[x, omega]| x + omega)
                        .among(KERNEL_2)
                }
                const LINE_1: Site = Site::new(
                        "macro.rs",
                        3,
                        "(f 2),(≢x),(⎕TSYNC{x+⍵}&1),,x,[0.5]x",
                    )
                    .indented(8);
                const KERNEL_1: Places = &[&[(LINE_1, 8)]];
                const KERNEL_2: Places = &[&[(LINE_1, 21), (LINE_1, 24)]];
            }
            apl_runtime::host::in_place(
                [apl_input_1],
                |[apl_input_1]| generated::run(
                    &apl_runtime::Context::new(),
                    &apl_input_0,
                    &apl_input_1,
                ),
            )
        }
    }
}
pub fn function() -> Result<apl_runtime::Array, apl_runtime::Error> {
    let sum = {
        mod generated {
            #[allow(unused_imports)]
            use apl_runtime::{Array, Context, Error, Site, prim, Function, Locate};
            pub fn call(
                cx: &Context,
                alpha: Array,
                omega: Array,
            ) -> Result<Array, Error> {
                prim::Plus
                    .dyadic(cx, alpha, omega)
                    .through(&LINE_1, 3)
                    .through(&LINE_1, 1)
            }
            const LINE_1: Site = Site::new("macro.rs", 1, "{⍺+⍵}");
        }
        apl_runtime::host::FunctionValue::new(move |apl_context, apl_left, apl_right| match apl_left {
            ::core::option::Option::None => {
                ::core::result::Result::Err(apl_runtime::host::wrong_valence())
            }
            ::core::option::Option::Some(apl_left) => {
                generated::call(apl_context, apl_left, apl_right)
            }
        })
    };
    sum.dyadic(1, 2)
}
