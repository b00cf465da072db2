<?php
// Sanitizes a BMP through the program bmpsan, which must be on PATH.
//
//   php sanitize.php upload.bmp clean.bmp

// After an exception, treat the upload as refused. $output is then untouched.
function sanitize(string $input, string $output): void
{
    // With an array no shell is run, and after "--" no name is an option.
    $command = ['bmpsan', 'sanitize', '--preset', 'documents', '--json', '--', $input, $output];
    $process = proc_open($command, [1 => ['pipe', 'w']], $pipes);
    if ($process === false) {
        throw new RuntimeException('cannot start bmpsan');
    }
    $report = stream_get_contents($pipes[1]);
    $status = proc_close($process);
    if ($status !== 0) {
        throw new RuntimeException("status $status: $report");
    }
}

sanitize($argv[1], $argv[2]);
