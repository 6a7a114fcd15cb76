//! The built-ins that take no arguments.

/// Gives `$take` a row for each: its variant, its spelling, its function in the runtime, and whether it is constant.
#[macro_export]
macro_rules! niladic_table {
    ($take:ident) => {
        $take! {
            Alphabet "⎕A" alphabet true;
            Digits "⎕D" digits true;
            AtomicVector "⎕AV" atomic_vector true;
            Null "⎕NULL" null true;
            Account "⎕AI" account false;
            Off "⎕OFF" off false;
            InputLine "⍞" input_line false;
            Arguments "⎕ARGS" arguments false;
            LastError "⎕DMX" last_error false;
            Timestamp "⎕TS" timestamp false;
            EventNumber "⎕EN" event_number false;
            DiagnosticMessage "⎕DM" diagnostic_message false;
            StateIndicator "⎕SI" state_indicator false;
            StatePaths "⎕XSI" state_paths false;
            LineNumbers "⎕LC" line_numbers false;
            CallerSpaces "⎕RSI" caller_spaces false;
            CallerNames "⎕NSI" caller_names false;
            TerminalControls "⎕TC" terminal_controls false;
            AccountName "⎕AN" account_name false;
            AvailableMemory "⎕WA" available_memory false;
            TiedNumbers "⎕NNUMS" tied_numbers false;
            TiedNames "⎕NNAMES" tied_names false;
            Mute "" mute false;
            Unmute "" unmute false;
            PromptedLine "" prompted_line false;
            TrapExpression "" trap_expression false;
            ReportError "" report_error false;
            FailAgain "" fail_again false;
            PendingBranch "" pending_branch false;
            RunDestructors "" run_destructors false;
            CheckInterrupt "" check_interrupt false;
            FinishThreads "" finish_threads false;
        }
    };
}
