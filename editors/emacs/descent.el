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

(defclass descent-server (eglot-lsp-server) ()
  :documentation "Descent's language server.")

(cl-defmethod eglot-handle-notification
  ((_server descent-server) (_method (eql window/showMessage)) &key message &allow-other-keys)
  "Show MESSAGE in the echo area, or in a window if it is too long for that."
  (display-message-or-buffer message "*Descent*"))

(define-key descent-mode-map (kbd "C-c a") #'eglot-code-actions)
(define-key descent-mode-map (kbd "C-c l") (lambda () (interactive) (insert "λ")))
(add-to-list 'auto-mode-alist '("\\.\\(?:lam\\|lc\\|lambda\\)\\'" . descent-mode))
(add-to-list 'eglot-server-programs '(descent-mode descent-server "descent" "lsp"))
(add-hook 'descent-mode-hook #'eglot-ensure)

;;; descent.el ends here
