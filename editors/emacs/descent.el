;;; descent.el --- Descent for Emacs with Eglot  -*- lexical-binding: t; coding: utf-8 -*-

;; Copy this into your init file, with `descent' on your PATH.
;; Eglot is part of Emacs 29, and a package for earlier versions.

(require 'eglot)

(define-derived-mode descent-mode prog-mode "λ"
  "Major mode for λ-calculus programs."
  (setq-local comment-start "-- ")
  (modify-syntax-entry ?- ". 12")
  (modify-syntax-entry ?\n ">")
  (modify-syntax-entry ?\\ ".")
  (modify-syntax-entry ?λ ".")
  (setq-local font-lock-defaults
              '(("λ\\|\\\\\\|\\_<\\(?:let\\|in\\|if\\|then\\|else\\|check\\|import\\)\\_>"))))

(define-key descent-mode-map (kbd "C-c l") (lambda () (interactive) (insert "λ")))
(add-to-list 'auto-mode-alist '("\\.\\(?:lam\\|lc\\|lambda\\)\\'" . descent-mode))
(add-to-list 'eglot-server-programs '(descent-mode "descent" "lsp"))
(add-hook 'descent-mode-hook #'eglot-ensure)

;;; descent.el ends here
