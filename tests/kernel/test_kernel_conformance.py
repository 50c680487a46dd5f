"""Jupyter's own tests of a kernel, with a sample for each."""

import jupyter_kernel_test
from kernel_client import TIMEOUT


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "optbook"
    language_name = "rust"
    file_extension = ".rs"
    code_hello_world = 'println!("hello, world");'
    code_stderr = 'eprintln!("oops");'
    completion_samples = [{"text": "clear_ou", "matches": ["clear_output"]}]
    complete_code_samples = ["1", "let x = 2.0;", "fn f() {}", ":vars", 'println!("{{(")', ""]
    incomplete_code_samples = ["fn f() {", "let x =", "1 +", 'let s = "open', "for i in 0..3"]
    invalid_code_samples = ["let 1 2 3;", "(]", "1 + ; 2"]
    code_page_something = ":doc function"
    code_generate_error = "assert_eq!(1, 2);"
    code_execute_result = [{"code": "6 * 7", "result": "42"}, {"code": "1..3", "result": "1..3"}]
    code_display_data = [
        {"code": 'show(Bundle::new("x").with("text/html", "<i>x</i>"));', "mime": "text/html"}
    ]
    code_history_pattern = "6 ?*7"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "function"
    code_clear_output = "clear_output(false);"

    def execute_helper(self, code, timeout=None, **options):
        return super().execute_helper(code, timeout=TIMEOUT, **options)
