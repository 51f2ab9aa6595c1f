;;; test.el --- Drives the set-up through a diagnostic, a hover, the code actions and a jump  -*- lexical-binding: t; coding: utf-8 -*-

;; emacs --batch -f package-initialize -l editors/emacs/descent.el test-fixtures/editor.lam -l "$PWD/editors/emacs/test.el"

(require 'cl-lib)

(defun descent-test-wait-for (what condition)
  (let ((deadline (+ (float-time) 20)))
    (while (not (funcall condition))
      (when (> (float-time) deadline) (error "Timed out waiting for %s" what))
      (accept-process-output nil 0.05))))

(defun descent-test-go-to (text)
  (goto-char (point-min))
  (let ((case-fold-search nil)) (re-search-forward text))
  (goto-char (match-beginning 0)))

(defun descent-test-action (title answer)
  "Choose the code action TITLE, and wait until ANSWER is shown."
  (let ((last-nonmenu-event t)
        (completing-read-function (lambda (&rest _) title)))
    (call-interactively (key-binding (kbd "C-c a"))))
  (descent-test-wait-for
   answer
   (lambda ()
     (cl-loop for buffer in (delq nil (mapcar #'get-buffer '("*Messages*" "*Descent*")))
              thereis (with-current-buffer buffer (string-match-p answer (buffer-string)))))))

;; Batch mode has no command loop, which is where `eglot-ensure' connects.
(run-hooks 'post-command-hook)
(descent-test-wait-for "the server" #'eglot-current-server)

(descent-test-wait-for "a diagnostic" (lambda () (flymake-start) (flymake-diagnostics)))
(let ((diagnostic (car (flymake-diagnostics))))
  (cl-assert (string-match-p "never finishes" (flymake-diagnostic-text diagnostic)) t)
  (cl-assert (equal (buffer-substring (flymake-diagnostic-beg diagnostic) (flymake-diagnostic-end diagnostic)) "down n") t))

(descent-test-go-to "^min")
(let (hover)
  (set-window-buffer nil (current-buffer))
  (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover text)))
  (descent-test-wait-for "a hover" (lambda () hover))
  (cl-assert (string-match-p "x ──>── x" hover) t))

(descent-test-action "Explain loops" "^.min. terminates")
(goto-char (point-max))
(insert "\nmin 2 3")
(descent-test-action "Run" "^min 2 3 ⇓ 2")
(descent-test-action "Steps" "^ *0  .*min.* 2 3")
(set-buffer-modified-p nil)

(descent-test-go-to "Z (")
(xref-find-definitions "Z")
(cl-assert (equal (file-name-nondirectory buffer-file-name) "prelude.lam") t)
(cl-assert (looking-at-p "Z = ") t)

(eglot-shutdown-all)
(message "Emacs: passed")

;;; test.el ends here
