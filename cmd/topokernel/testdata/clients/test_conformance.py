"""The checks that Jupyter publishes for kernels. The pager's does not apply."""

# The suite takes its samples as class attributes.
# ruff: noqa: RUF012

import jupyter_kernel_test


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "topokernel"
    language_name = "go"
    file_extension = ".go"

    code_hello_world = 'import "fmt"\nfmt.Println("hello, world")'
    code_stderr = 'import ("fmt"; "os")\nfmt.Fprintln(os.Stderr, "oops")'
    completion_samples = [{"text": "shapes.Tor", "matches": {"Torus"}}]
    complete_code_samples = ["1", "x := 1", "func f() {}"]
    incomplete_code_samples = ["func f() {", "x := []int{1,", "s := `open"]
    invalid_code_samples = ["x := )"]
    code_generate_error = 'panic("no")'
    code_execute_result = [{"code": "1+2+3", "result": "6"}, {"code": "6*7", "result": "42"}]
    code_display_data = [{"code": 'show.Display(ctx, show.HTML("<b>x</b>"))', "mime": "text/html"}]
    code_history_pattern = "1?2*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "shapes.Torus"
    code_clear_output = "show.Clear(ctx)"

    def get_non_kernel_info_reply(self, timeout=None):
        """Lets idle follow the reply: the suite allows it 0.1 s, too little on a busy machine."""
        reply = super().get_non_kernel_info_reply(timeout)
        assert reply is not None
        if reply["msg_type"] == "execute_reply":
            self.kc.comm_info(reply=True, timeout=60)
        return reply

    def execute_helper(self, *args, **kwargs):
        result = super().execute_helper(*args, **kwargs)
        for state in ("busy", "idle"):  # of the comm_info request above
            assert self.kc.get_iopub_msg(timeout=60)["content"]["execution_state"] == state
        return result


class Welcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "topokernel"
    support_iopub_welcome = True
